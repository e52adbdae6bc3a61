add_executable(spikeloom
  check.cpp
  command_line.cpp
  connect.cpp
  describe.cpp
  host_usage.cpp
  list.cpp
  main.cpp
  map.cpp
  noc.cpp
  progress_display.cpp
  run.cpp)
target_link_libraries(spikeloom PRIVATE spikeloom::spikeloom CLI11::CLI11)
target_precompile_headers(spikeloom REUSE_FROM spikeloom_precompiled)
# Parsing arguments takes no time, but optimising CLI11 takes much.
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)
