// Why a chip could not be built, or does not keep its deadlines. It is simulated all the same.
#pragma once

#include <string>
#include <vector>

#include "arch/planning/plan.hpp"

namespace spikeloom {

/// A sentence for each reason that a chip's description, contents and area show.
std::vector<std::string> design_violations(const Chip& chip, const ChipContents& contents,
                                           double area_m2);

/// Adds the sums of steps that were run ahead to each core's memory. Returns a sentence for each
/// reason that only a run shows.
std::vector<std::string> check_run(const Chip& chip, const Plan& plan, const ChipContents& contents,
                                   HardwareResults& hardware);

}  // namespace spikeloom
