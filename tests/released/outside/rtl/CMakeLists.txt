# A Spikeloom with your own RTL as a kind of core. See docs/rtl.md.
cmake_minimum_required(VERSION 3.25)
project(own_rtl LANGUAGES CXX)
find_package(spikeloom REQUIRED)

add_executable(my_spikeloom)
target_link_libraries(my_spikeloom PRIVATE spikeloom::main)
spikeloom_add_rtl_core(my_spikeloom KIND serial TOP serial_core SOURCES serial_core.sv
  NEURONS 1024 WAVEFORMS fst)

# The check against the model is on, so any wrong spike fails the run.
enable_testing()
add_test(NAME life COMMAND my_spikeloom run ${PROJECT_SOURCE_DIR}/chip.yaml life --force
  --set "workload={size: 16, generations: 4}" --set chip.core.waveforms=waves)
add_test(NAME waveform COMMAND test -s waves/core_0_0.fst)
set_tests_properties(waveform PROPERTIES DEPENDS life)
