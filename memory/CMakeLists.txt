spikeloom_layer(memory
  SOURCES
    local_memory.cpp
  USES spikeloom_noc)
