# A program of your own that calls the simulator. See docs/extending.md.
cmake_minimum_required(VERSION 3.25)
project(library LANGUAGES CXX)
find_package(spikeloom REQUIRED)

add_executable(npes npes.cpp)
target_link_libraries(npes PRIVATE spikeloom::spikeloom)

enable_testing()
add_test(NAME both_run COMMAND npes)
set_tests_properties(both_run PROPERTIES PASS_REGULAR_EXPRESSION "2 NPEs: accuracy.*8 NPEs: accuracy")
