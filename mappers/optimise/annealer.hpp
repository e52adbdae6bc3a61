#pragma once

#include "mappers/optimise/traffic_graph.hpp"

namespace spikeloom::optimise {

/// Moves pieces between cores to shorten the multicast trees and relieve the busiest links. No move
/// breaks a limit, or puts two pieces of one layer group on a core. The result is never worse by
/// that measure, and depends only on the problem and its seed.
void anneal(const MappingProblem& problem, const std::vector<LayerGroup>& layer_groups,
            const TrafficGraph& graph, std::vector<Piece>& pieces);

/// The same for whole cores, so that each keeps all its work. The mapping must have one pass.
Mapping anneal_cores(const MappingProblem& problem, const NetworkActivity& activity,
                     Mapping mapping);

}  // namespace spikeloom::optimise
