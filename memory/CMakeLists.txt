spikeloom_layer(memory
  SOURCES
    local_memory.cpp
    prefetch_unit.cpp
    shared_memory.cpp
    shared_memory_settings.cpp
    storage.cpp
    storage_settings.cpp
  USES spikeloom_noc)
