#pragma once

#include "arch/description/chip.hpp"

namespace spikeloom {

/// Marks as dead the cores that `noc.faults` cut off from the start, so that the mapper leaves them
/// out. Adds a warning that names them, and one for each later fault that cuts off more.
/// Also warns if the detours leave `noc.routing` without effect.
void retire_cut_off_cores(Chip& chip);

}  // namespace spikeloom
