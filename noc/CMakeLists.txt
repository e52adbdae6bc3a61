spikeloom_layer(noc
  SOURCES
    fast_mesh.cpp
    kernel.cpp
    mesh.cpp
    payload.cpp
    routes.cpp
    settings.cpp
    terminal.cpp
    topology.cpp
  USES spikeloom_workloads PkgConfig::systemc)
