#pragma once

#include "arch/description/chip.hpp"
#include "arch/results.hpp"
#include "arch/watcher.hpp"

namespace spikeloom {

/// The cores and what they hold, and with `hardware` their loads, links and faults over time.
Value describe_floor(const Chip& chip, const IndexedVector<TileId, CoreResult>& cores,
                     const HardwareResults* hardware);

/// What a running chip adds to that: a timeline of one frame, and its faults.
Value describe_glimpse(const Glimpse& glimpse);

}  // namespace spikeloom
