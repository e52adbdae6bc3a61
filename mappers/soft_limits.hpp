#pragma once

#include <string>
#include <vector>

#include "mappers/mapping.hpp"

namespace spikeloom {

/// Runs a mapper, in passes if need be. It keeps to the cores' `soft_limits` if it can, and
/// otherwise maps without them. Throws InputError if the network does not fit even then.
Mapping draft_mapping(const MappingProblem& problem, const Mapper& mapper);

/// That draft, as the mapper has improved it.
Mapping map_network(const MappingProblem& problem, const Mapper& mapper);

/// A sentence for each of the `soft_limits` that a mapping breaks, about the core that is worst.
std::vector<std::string> describe_broken_limits(const MappingProblem& problem,
                                                const Mapping& mapping);

}  // namespace spikeloom
