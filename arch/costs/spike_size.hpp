#pragma once

#include <string>

#include "arch/planning/plan.hpp"

namespace spikeloom {

/// A sentence on the layer whose spikes overfill their share of a flit by most. Empty if all fit.
std::string describe_oversized_spike(const Chip& chip, const Plan& plan,
                                     const HardwareResults& hardware);

}  // namespace spikeloom
