cmake_minimum_required(VERSION 3.25)
project(spikeloom VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "A cycle-approximate simulator of neuromorphic hardware")

option(SPIKELOOM_BUILD_TESTS "Define the tests, benchmarks and examples" ${PROJECT_IS_TOP_LEVEL})
option(SPIKELOOM_STUDIO "Build the studio, if cpp-httplib and npm are there" ${PROJECT_IS_TOP_LEVEL})
option(SPIKELOOM_WARNINGS_AS_ERRORS "Fail the build on any compiler warning" OFF)
option(SPIKELOOM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(SPIKELOOM_SANITIZE_THREADS "Build with ThreadSanitizer" OFF)
option(SPIKELOOM_UNITY_BUILD "Compile each folder as a few large units, which halves a full build" ON)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)
find_package(Boost REQUIRED)
find_package(CLI11 REQUIRED)
# Eigen is only headers, which no installed one includes, so the package does not ask for it.
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
include(cmake/dependencies.cmake)
include(cmake/embed.cmake)
include(cmake/layers.cmake)
include(cmake/rtl_core.cmake)

# In layering order: a folder includes only the folders before it.
add_subdirectory(base)
add_subdirectory(network)
add_subdirectory(importers)
add_subdirectory(workloads)
add_subdirectory(noc)
add_subdirectory(memory)
add_subdirectory(mappers)
add_subdirectory(cores)
add_subdirectory(arch)
add_subdirectory(report)
add_subdirectory(sweep)
add_subdirectory(studio)
add_subdirectory(cli)
add_subdirectory(compat)

# The program finds the shipped chips and workloads in ../share/spikeloom, relative to itself.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/spikeloom)
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/configs ${PROJECT_BINARY_DIR}/share/spikeloom/configs
     SYMBOLIC)

include(cmake/package.cmake)

if(SPIKELOOM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(bench)
  add_subdirectory(examples)
endif()
