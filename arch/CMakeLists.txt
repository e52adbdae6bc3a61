spikeloom_layer(arch
  SOURCES
    assembly.cpp
    bit_flips.cpp
    chip.cpp
    contest_plan.cpp
    fault_settings.cpp
    faults.cpp
    idle_settings.cpp
    layers_on_chip.cpp
    load.cpp
    mesh_results.cpp
    noc_study.cpp
    plan.cpp
    results.cpp
    simulate.cpp
  USES spikeloom_cores)
