# What `cmake --install` and CPack deliver. The Python package takes the component `program` alone.
install(TARGETS spikeloom RUNTIME DESTINATION bin COMPONENT program)
install(DIRECTORY configs firmware rtl DESTINATION share/spikeloom USE_SOURCE_PERMISSIONS COMPONENT program)
install(TARGETS spikeloom_hdf5 LIBRARY DESTINATION lib/spikeloom COMPONENT program)
if(TARGET spikeloom_mpi)
  install(TARGETS spikeloom_mpi LIBRARY DESTINATION lib/spikeloom COMPONENT program)
endif()

add_library(spikeloom_archive STATIC)
target_link_libraries(spikeloom_archive PRIVATE spikeloom::spikeloom)
set_target_properties(spikeloom_archive PROPERTIES OUTPUT_NAME spikeloom)
add_library(spikeloom_main_archive STATIC $<TARGET_OBJECTS:spikeloom_cli>)
if(TARGET spikeloom_studio)
  target_sources(spikeloom_main_archive PRIVATE $<TARGET_OBJECTS:spikeloom_studio>)
endif()
set_target_properties(spikeloom_main_archive PROPERTIES OUTPUT_NAME spikeloom_main)
install(TARGETS spikeloom_archive spikeloom_main_archive ARCHIVE DESTINATION lib/spikeloom)
if(TARGET spikeloom_verilated_rtl)
  install(TARGETS spikeloom_verilated_rtl ARCHIVE DESTINATION lib/spikeloom)
endif()
install(DIRECTORY examples DESTINATION share/spikeloom PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/spikeloom)
install(FILES README.md CONTRIBUTING.md DESTINATION share/doc/spikeloom)

include(CMakePackageConfigHelpers)
get_property(private_libraries GLOBAL PROPERTY SPIKELOOM_PRIVATE_LIBRARIES)
configure_package_config_file(cmake/spikeloom-config.cmake.in spikeloom-config.cmake
  INSTALL_DESTINATION lib/cmake/spikeloom NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(spikeloom-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/spikeloom-config.cmake
  ${PROJECT_BINARY_DIR}/spikeloom-config-version.cmake cmake/dependencies.cmake
  cmake/package_prefix.cpp.in cmake/rtl_core.cmake cmake/rtl_core.cpp.in
  cmake/rtl_adapted_core.cpp.in cmake/rtl_device.cmake
  DESTINATION lib/cmake/spikeloom)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT Spikeloom)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # The images are for the shipped workloads, and the rest are for find_package.
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "dataset-fashion-mnist, libhdf5-dev, cmake, g++, pkg-config, \
libfmt-dev, libhwy-dev, libmetis-dev, libonnx-dev, libprotobuf-dev, libspdlog-dev, libssl-dev, \
libstb-dev, libsystemc-dev, libtbb-dev, libyaml-cpp-dev, libzip-dev, zlib1g-dev, liblz4-dev, \
liblzf-dev, libzstd-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "verilator, openmpi-bin, clang-19, lld-19")
  include(CPack)
endif()
