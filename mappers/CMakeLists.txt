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
    pass_order.cpp
    passes.cpp
    pinned_cores.cpp
    soft_limits.cpp
    random_mapper.cpp
    room_finder.cpp
    round_robin_mapper.cpp
    sequential_mapper.cpp
    settings.cpp
    site.cpp
    whole_core_mappers.cpp
    optimise/annealer.cpp
    optimise/cuts.cpp
    optimise/detail/balanced_cut.cpp
    optimise/detail/data_flow.cpp
    optimise/detail/forecast.cpp
    optimise/detail/ground.cpp
    optimise/detail/improvement.cpp
    optimise/detail/judge.cpp
    optimise/detail/layout.cpp
    optimise/detail/message_costs.cpp
    optimise/detail/moves.cpp
    optimise/detail/priced_piece.cpp
    optimise/detail/refiner.cpp
    optimise/detail/score.cpp
    optimise/detail/starts.cpp
    optimise/detail/useful_cores.cpp
    optimise/detail/variation.cpp
    optimise/detail/work_model.cpp
    optimise/first_layout.cpp
    optimise/layer_groups.cpp
    optimise/link_loads.cpp
    optimise/mapper.cpp
    optimise/pieces.cpp
    optimise/traffic_graph.cpp
  USES spikeloom_noc
  PRIVATE Boost::headers spikeloom::metis)

# Eigen is only headers, which no installed one includes, so the package does not ask for it.
find_package(Eigen3 REQUIRED NO_MODULE)
target_link_libraries(spikeloom_mappers PRIVATE Eigen3::Eigen)
