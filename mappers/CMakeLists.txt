spikeloom_layer(mappers
  SOURCES
    activity.cpp
    eligible_cores.cpp
    even_mapper.cpp
    fanout.cpp
    mapping.cpp
    mapping_file.cpp
    packer.cpp
    partial_sums.cpp
    random_mapper.cpp
    round_robin_mapper.cpp
    sequential_mapper.cpp
    settings.cpp
    site.cpp
    whole_core_mappers.cpp
    optimise/annealer.cpp
    optimise/cuts.cpp
    optimise/first_layout.cpp
    optimise/layer_groups.cpp
    optimise/link_loads.cpp
    optimise/mapper.cpp
    optimise/pieces.cpp
    optimise/traffic_graph.cpp
  USES spikeloom_noc
  PRIVATE Boost::headers spikeloom::metis)
