#pragma once

#include "arch/description/chip.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

/// For `MappingProblem::try_out`. A trial has `fast` timing, ideal numerics and no faults, so a
/// mapping depends on none of these. Empty if a core allows none. The arguments must outlive it.
decltype(MappingProblem::try_out) make_trials(const Chip& chip, const Workload& workload,
                                              const MappingProblem& problem);

}  // namespace spikeloom
