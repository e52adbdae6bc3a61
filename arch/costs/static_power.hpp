#pragma once

#include "arch/description/chip.hpp"
#include "arch/results.hpp"

namespace spikeloom {

void charge_leakage_of_cores(const Chip& chip, Ledger& ledger);

/// Once a run is measured and its cores' own leakage is charged: charges the leakage of the shared
/// parts and the cores' wake-ups, and fills in each core's `static_share` and the idle power.
void charge_static_power(const Chip& chip, const ChipContents& contents, Ledger& ledger,
                         HardwareResults& hardware);

}  // namespace spikeloom
