# A Spikeloom with a kind of core, a neuron model and a topology of your own. See docs/extending.md.
cmake_minimum_required(VERSION 3.25)
project(extension LANGUAGES CXX)
find_package(spikeloom REQUIRED)

add_executable(my_spikeloom every_nth.cpp ring.cpp scalar_core.cpp)
target_link_libraries(my_spikeloom PRIVATE spikeloom::main)

# 4 neurons get input in each of 30 steps, and fire in every third. Their 120 synapses and 120
# updates cost 2 pJ each.
enable_testing()
add_test(NAME counting COMMAND my_spikeloom run chip.yaml network.yaml
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
set_tests_properties(counting PROPERTIES PASS_REGULAR_EXPRESSION "40 from cells.*datapath +480 pJ")
add_test(NAME shipped COMMAND my_spikeloom run ${PROJECT_SOURCE_DIR}/chip.yaml life)

# On a ring of 64, the way to the opposite stop takes 32 hops of 3 cycles, and 5 more cycles.
file(WRITE ${PROJECT_BINARY_DIR}/across.csv "created,source,destination,flits\n0,0,32,1\n")
add_test(NAME ring COMMAND my_spikeloom noc seneca --trace across.csv --set chip.noc.topology=ring)
set_tests_properties(ring PROPERTIES PASS_REGULAR_EXPRESSION "101 at worst")
