spikeloom_layer(arch
  SOURCES
    assembly.cpp
    chip.cpp
    results.cpp
    load.cpp
    simulate.cpp
  USES spikeloom_cores)
