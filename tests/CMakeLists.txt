find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS *.cpp)
list(FILTER test_sources EXCLUDE REGEX "/tests/(fuzz/fuzzer.cpp|released/|cores/rtl/.*_adapter.cpp)")
add_executable(spikeloom_tests ${test_sources})
# Unicorn and Verilator are not required here, so that the program alone builds without them.
target_link_libraries(spikeloom_tests PRIVATE spikeloom::spikeloom Eigen3::Eigen GTest::gmock GTest::gtest_main
  nlohmann_json::nlohmann_json PkgConfig::highway PkgConfig::hdf5 PkgConfig::libzip
  PkgConfig::stb unicorn ZLIB::ZLIB)
target_compile_definitions(spikeloom_tests PRIVATE
  SPIKELOOM_PROGRAM="$<TARGET_FILE:spikeloom>" SPIKELOOM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# The simulator is optimised; the tests around it compile three times as fast when they are not.
target_compile_options(spikeloom_tests PRIVATE -O0)
target_precompile_headers(spikeloom_tests PRIVATE
  <filesystem> <fstream> <numeric> <fmt/core.h> <gmock/gmock.h> <gtest/gtest.h>)
set_target_properties(spikeloom_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 16)
add_dependencies(spikeloom_tests spikeloom)

# The shipped core, but its neuron 37 fires at its threshold and not only above it.
include(${PROJECT_SOURCE_DIR}/rtl/sources.cmake)
set(lanes_file ${PROJECT_SOURCE_DIR}/rtl/neuron_lanes.sv)
file(READ ${lanes_file} lanes)
string(REPLACE "own_input > parameters[neuron]"
  "own_input > parameters[neuron] || (neuron == 37 && own_input == parameters[neuron])" lanes "${lanes}")
file(CONFIGURE OUTPUT planted_lanes.sv CONTENT "@lanes@" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${lanes_file})
list(REMOVE_ITEM spikeloom_rtl_sources ${lanes_file})
spikeloom_add_rtl_core(spikeloom_tests KIND planted TOP neuron_core
  SOURCES ${spikeloom_rtl_sources} ${CMAKE_CURRENT_BINARY_DIR}/planted_lanes.sv OPTIONAL)
spikeloom_add_rtl_core(spikeloom_tests KIND axi TOP axi_core SOURCES cores/rtl/axi_core.v
  ADAPTER cores/rtl/axi_adapter.cpp OPTIONAL)
spikeloom_add_rtl_core(spikeloom_tests KIND probe TOP probe SOURCES cores/rtl/probe.v
  ADAPTER cores/rtl/probe_adapter.cpp OPTIONAL)

gtest_discover_tests(spikeloom_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 600)

# It links only with the preset `sanitizers`.
add_executable(spikeloom_fuzz EXCLUDE_FROM_ALL fuzz/fuzzer.cpp fuzz/parsers.cpp)
target_link_libraries(spikeloom_fuzz PRIVATE spikeloom_library)
target_link_options(spikeloom_fuzz PRIVATE -fsanitize=fuzzer)
target_compile_definitions(spikeloom_fuzz PRIVATE SPIKELOOM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_test(NAME examples.two_cores COMMAND two_cores)
set_tests_properties(examples.two_cores PROPERTIES PASS_REGULAR_EXPRESSION "950 ns")

# These compare with Python packages, which `./dev test` installs.
set(SPIKELOOM_TEST_PYTHON ${PROJECT_SOURCE_DIR}/build/venv/bin/python CACHE FILEPATH
    "A Python with the packages in tools/test-requirements.txt")
file(GLOB python_tests CONFIGURE_DEPENDS python/test_*.py)
foreach(path ${python_tests})
  cmake_path(GET path STEM name)
  add_test(NAME python.${name} COMMAND ${SPIKELOOM_TEST_PYTHON} -m pytest -q -rs ${path})
  set_tests_properties(python.${name} PROPERTIES
    ENVIRONMENT SPIKELOOM_PROGRAM=$<TARGET_FILE:spikeloom> TIMEOUT 900)
endforeach()
