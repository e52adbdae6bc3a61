#pragma once

#include <string>

#include "arch/description/chip.hpp"
#include "arch/results.hpp"

namespace spikeloom {

/// How many of the run's largest spikes a flit of a compressed packet has room for.
std::int64_t spikes_fitting_a_flit(const Chip& chip, const ChipContents& contents,
                                   const HardwareResults& hardware);

/// A sentence on the layer whose spikes overfill their share of a flit by most. Empty if all fit.
std::string describe_oversized_spike(const Chip& chip, const ChipContents& contents,
                                     const HardwareResults& hardware);

}  // namespace spikeloom
