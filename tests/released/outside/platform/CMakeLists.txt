# A SystemC platform of your own, with a Spikeloom chip in it. See docs/extending.md.
cmake_minimum_required(VERSION 3.25)
project(platform LANGUAGES CXX)
find_package(spikeloom REQUIRED)

add_executable(platform platform.cpp)
target_link_libraries(platform PRIVATE spikeloom::spikeloom)

enable_testing()
add_test(NAME coincidences COMMAND platform WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(coincidences PROPERTIES
  PASS_REGULAR_EXPRESSION "sample 0: silence\n[^\n]*sample 1: coincidence\n[^\n]*sample 2: silence")
