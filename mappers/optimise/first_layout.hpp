#pragma once

#include "mappers/optimise/traffic_graph.hpp"

namespace spikeloom::optimise {

/// The most expected work that one core should get, so that pipelined samples keep flowing.
double work_limit(const MappingProblem& problem, const std::vector<LayerGroup>& layer_groups,
                  const std::vector<Piece>& pieces);

/// Places the layer groups in turn, each piece on a core of its own near what it talks to, and with
/// the pieces lying on the mesh as they lie in the layer. Throws InputError if they cannot be
/// fitted.
Mapping lay_out(const MappingProblem& problem, const EligibleCores& eligible,
                const std::vector<LayerGroup>& layer_groups, std::vector<Piece> pieces,
                const TrafficGraph& graph);

}  // namespace spikeloom::optimise
