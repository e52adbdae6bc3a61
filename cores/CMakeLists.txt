spikeloom_layer(cores
  SOURCES
    host.cpp
    messaging_tile.cpp
    outbox.cpp
    progress.cpp
    stepped_core.cpp
    stepped_core_timer.cpp
    wiring.cpp
    seneca/core.cpp
    seneca/datapath.cpp
    seneca/kind.cpp
    seneca/numerics.cpp
    seneca/settings.cpp
  USES spikeloom_mappers spikeloom_memory)
