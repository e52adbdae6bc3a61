spikeloom_layer(arch
  SOURCES
    assembly.cpp
    chip.cpp
    mesh_results.cpp
    noc_study.cpp
    results.cpp
    load.cpp
    simulate.cpp
  USES spikeloom_cores)
