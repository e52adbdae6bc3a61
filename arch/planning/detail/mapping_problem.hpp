// What a mapper is told of a chip and a workload.
#pragma once

#include <cstdint>

#include "arch/description/chip.hpp"
#include "mappers/mapping.hpp"
#include "noc/routes.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

/// `network` is the workload's, or that with partial sums added. The eligible cores are left to the
/// caller. The arguments must outlive the problem.
MappingProblem pose_problem(const Chip& chip, const Network& network, const Workload& workload,
                            std::uint64_t seed);

/// The routes that a run under this mapping starts with.
RouteTable routes_for(const Chip& chip, const Network& network, const Mapping& mapping);

}  // namespace spikeloom
