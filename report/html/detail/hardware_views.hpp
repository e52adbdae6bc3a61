#pragma once

#include "arch/description/chip.hpp"
#include "arch/results.hpp"

namespace spikeloom {

/// The most samples that a page plots.
inline constexpr std::size_t most_plotted_samples = 5000;

/// All that a run's page shows of the hardware, as `Hardware` in report/web/data.ts.
Value describe_hardware_views(const Chip& chip, const Results& results,
                              const HardwareResults& hardware);

}  // namespace spikeloom
