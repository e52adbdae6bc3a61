spikeloom_layer(arch
  SOURCES
    assembly.cpp
    chip.cpp
    idle_settings.cpp
    layers_on_chip.cpp
    load.cpp
    mesh_results.cpp
    noc_study.cpp
    plan.cpp
    results.cpp
    simulate.cpp
  USES spikeloom_cores)
