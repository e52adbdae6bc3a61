spikeloom_layer(mappers
  SOURCES
    fanout.cpp
    layer_per_core.cpp
    mapping.cpp
    packer.cpp
    random_mapper.cpp
    site.cpp
    tile_mapper.cpp
  USES spikeloom_workloads spikeloom_noc)
