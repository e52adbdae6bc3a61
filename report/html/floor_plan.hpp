#pragma once

#include "arch/description/chip.hpp"
#include "arch/results.hpp"

namespace spikeloom {

/// The cores and what they hold, and with `hardware` their loads, links and faults over time.
Value describe_floor(const Chip& chip, const IndexedVector<TileId, CoreResult>& cores,
                     const HardwareResults* hardware);

}  // namespace spikeloom
