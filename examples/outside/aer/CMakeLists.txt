# A Spikeloom with a core that speaks SPI and address events. See docs/rtl-adapters.md.
cmake_minimum_required(VERSION 3.25)
project(aer_core LANGUAGES CXX)
find_package(spikeloom REQUIRED)

add_executable(my_spikeloom)
target_link_libraries(my_spikeloom PRIVATE spikeloom::main)
spikeloom_add_rtl_core(my_spikeloom KIND lif256 TOP lif256 SOURCES lif256.v spi_target.v
  ADAPTER adapter.cpp)

enable_testing()
set(run my_spikeloom run ${PROJECT_SOURCE_DIR}/chip.yaml)

# These two figures are those of the NumPy model in training/lif256.py.
add_test(NAME clothes COMMAND ${run} ${PROJECT_SOURCE_DIR}/clothes.yaml --set workload.samples=20
  --out results --force)
set_tests_properties(clothes PROPERTIES PASS_REGULAR_EXPRESSION "\\(18 of 20\\)")
add_test(NAME spikes COMMAND grep "^rtl,spike,2924," results/energy.csv)
set_tests_properties(spikes PROPERTIES DEPENDS clothes)

# With the check on, any spike that differs from lif256.npe fails the run.
add_test(NAME check COMMAND ${run} ${PROJECT_SOURCE_DIR}/excitatory.yaml
  --set "chip.regions.0.core={check: true, back_pressure: 0.5}")
