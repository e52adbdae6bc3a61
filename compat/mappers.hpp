// The mappers' functions of release 0.1.0 that have other names now.
#pragma once

#include "mappers/eligible_cores.hpp"
#include "mappers/optimise/layer_groups.hpp"

namespace spikeloom {

inline EligibleCores find_homes(const MappingProblem& problem) {
  return find_eligible_cores(problem);
}

inline void check_home(const MappingProblem& problem, PopulationId layer, TileId tile,
                       const Location& origin) {
  check_eligible(problem, layer, tile, origin);
}

inline EligibleCores narrow_homes(const MappingProblem& problem, std::int64_t cores,
                                  CoreOrder order = sort_from_host) {
  return narrow_eligible_cores(problem, cores, order);
}

namespace optimise {

inline std::vector<LayerGroup> find_stacks(const MappingProblem& problem,
                                           const EligibleCores& eligible) {
  return find_layer_groups(problem, eligible);
}

}  // namespace optimise
}  // namespace spikeloom
