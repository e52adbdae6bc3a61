# What Spikeloom links with. The installed package reads this too.
find_package(PkgConfig REQUIRED)
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(spdlog REQUIRED)
find_package(TBB REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(highway REQUIRED IMPORTED_TARGET libhwy)
pkg_check_modules(libzip REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(lz4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(lzf REQUIRED IMPORTED_TARGET liblzf)
pkg_check_modules(stb REQUIRED IMPORTED_TARGET stb)
pkg_check_modules(systemc REQUIRED IMPORTED_TARGET systemc)
pkg_check_modules(yaml_cpp REQUIRED IMPORTED_TARGET yaml-cpp)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)

find_library(metis_library metis REQUIRED)
find_path(metis_headers metis.h REQUIRED)
add_library(spikeloom::metis INTERFACE IMPORTED)
target_include_directories(spikeloom::metis INTERFACE ${metis_headers})
target_link_libraries(spikeloom::metis INTERFACE ${metis_library})

# Only ONNX's message classes. Its own CMake package would also link the whole operator library.
pkg_check_modules(protobuf REQUIRED IMPORTED_TARGET protobuf)
find_library(onnx_library onnx_proto REQUIRED)
find_path(onnx_headers onnx/onnx_pb.h REQUIRED)
add_library(spikeloom::onnx_messages INTERFACE IMPORTED)
target_include_directories(spikeloom::onnx_messages INTERFACE ${onnx_headers})
target_compile_definitions(spikeloom::onnx_messages INTERFACE ONNX_ML ONNX_NAMESPACE=onnx)
target_link_libraries(spikeloom::onnx_messages INTERFACE ${onnx_library} PkgConfig::protobuf)

# HDF5 brings some thirty libraries with it, so it is loaded only when a file needs it.
pkg_check_modules(hdf5 REQUIRED IMPORTED_TARGET hdf5)
list(GET hdf5_LINK_LIBRARIES 0 hdf5_library)
file(REAL_PATH ${hdf5_library} hdf5_library)
string(REGEX REPLACE "(\\.so\\.[0-9]+)[.0-9]*$" "\\1" hdf5_library ${hdf5_library})
add_library(spikeloom::hdf5_on_demand INTERFACE IMPORTED)
target_include_directories(spikeloom::hdf5_on_demand INTERFACE ${hdf5_INCLUDE_DIRS})
target_compile_definitions(spikeloom::hdf5_on_demand INTERFACE SPIKELOOM_HDF5_LIBRARY="${hdf5_library}")
target_link_libraries(spikeloom::hdf5_on_demand INTERFACE ${CMAKE_DL_LIBS})

# SystemC links only with code that claims the C++ standard that the library was built with.
# Find that standard by trying each.
include(CheckCXXSourceCompiles)
block()
  set(CMAKE_CXX_STANDARD 20)
  set(CMAKE_REQUIRED_LIBRARIES PkgConfig::systemc)
  foreach(standard 201703L 202002L 201402L 201103L)
    set(CMAKE_REQUIRED_DEFINITIONS -DSC_CPLUSPLUS=${standard})
    check_cxx_source_compiles("
      #include <sysc/kernel/sc_ver.h>
      extern \"C\" int sc_main(int, char**) { return 0; }
      int main() { return 0; }" SYSTEMC_LINKS_AS_${standard})
    if(SYSTEMC_LINKS_AS_${standard})
      target_compile_definitions(PkgConfig::systemc INTERFACE SC_CPLUSPLUS=${standard})
      set(linked TRUE)
      break()
    endif()
  endforeach()
  if(NOT linked)
    message(FATAL_ERROR "SystemC ${systemc_VERSION} does not link as any of C++11 to C++20")
  endif()
endblock()
