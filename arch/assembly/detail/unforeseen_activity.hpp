#pragma once

#include <optional>
#include <string>

#include "arch/planning/plan.hpp"

namespace spikeloom {

/// A warning, if a layer has had far more work in the run than in the samples that the mapper saw.
std::optional<std::string> warn_of_unforeseen_activity(
    const Plan& plan, const IndexedVector<PopulationId, Activity>& counted, std::uint64_t samples);

}  // namespace spikeloom
