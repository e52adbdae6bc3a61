add_library(spikeloom_cli OBJECT
  calibrate.cpp
  check.cpp
  command_line.cpp
  compare.cpp
  connect.cpp
  describe.cpp
  launcher.cpp
  list.cpp
  main.cpp
  map.cpp
  noc.cpp
  preview.cpp
  raster.cpp
  reference.cpp
  search.cpp
  studio.cpp
  study_command.cpp
  sweep.cpp
  trace_arguments.cpp
  run.cpp)
target_link_libraries(spikeloom_cli PRIVATE spikeloom_sweep CLI11::CLI11)
target_precompile_headers(spikeloom_cli REUSE_FROM spikeloom_precompiled)
# Parsing arguments takes no time, but optimising CLI11 takes much.
set_source_files_properties(command_line.cpp PROPERTIES
  COMPILE_OPTIONS -O0 SKIP_PRECOMPILE_HEADERS ON)

# The whole program, for an executable to add its own kinds of cores and neurons to.
add_library(spikeloom_main INTERFACE)
add_library(spikeloom::main ALIAS spikeloom_main)
target_sources(spikeloom_main INTERFACE $<TARGET_OBJECTS:spikeloom_cli>)
target_link_libraries(spikeloom_main INTERFACE spikeloom::spikeloom)

add_executable(spikeloom $<TARGET_OBJECTS:spikeloom_cli>)
target_link_libraries(spikeloom PRIVATE spikeloom_library)

if(TARGET spikeloom_studio)
  set_source_files_properties(studio.cpp PROPERTIES COMPILE_DEFINITIONS SPIKELOOM_HAS_STUDIO
    SKIP_PRECOMPILE_HEADERS ON)
  target_sources(spikeloom_main INTERFACE $<TARGET_OBJECTS:spikeloom_studio>)
  target_link_libraries(spikeloom_main INTERFACE ${spikeloom_httplib})
  target_sources(spikeloom PRIVATE $<TARGET_OBJECTS:spikeloom_studio>)
  target_link_libraries(spikeloom PRIVATE ${spikeloom_httplib})
endif()

# MPI takes longer to load than a small run takes, so it is a module that only mpirun's ranks load.
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
if(MPI_FOUND)
  add_library(spikeloom_mpi MODULE mpi_ranks.cpp)
  target_link_libraries(spikeloom_mpi PRIVATE spikeloom_options MPI::MPI_CXX)
  set_target_properties(spikeloom_mpi PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/spikeloom)
  add_dependencies(spikeloom spikeloom_mpi)
endif()
