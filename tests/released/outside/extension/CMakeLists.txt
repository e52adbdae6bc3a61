# A Spikeloom with a kind of core and a neuron model of your own. See docs/extending.md.
cmake_minimum_required(VERSION 3.25)
project(extension LANGUAGES CXX)
find_package(spikeloom REQUIRED)

add_executable(my_spikeloom every_nth.cpp scalar_core.cpp)
target_link_libraries(my_spikeloom PRIVATE spikeloom::main)

# 4 neurons get input in each of 30 steps, and fire in every third. Their 120 synapses and 120
# updates cost 2 pJ each, and nothing else costs anything.
enable_testing()
add_test(NAME counting COMMAND my_spikeloom run chip.yaml network.yaml
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(counting PROPERTIES PASS_REGULAR_EXPRESSION "40 from cells.* 480 pJ in all")
add_test(NAME shipped COMMAND my_spikeloom run ${PROJECT_SOURCE_DIR}/chip.yaml life)
