#pragma once

#include <string>

#include "arch/description/chip.hpp"
#include "arch/results.hpp"

namespace spikeloom {

/// Names the largest part of the critical path, and a setting that should shorten it.
std::string explain_bottleneck(const Chip& chip, const ChipContents& contents, const Ledger& ledger,
                               const IndexedVector<PopulationId, LayerResult>& layers,
                               const HardwareResults& hardware);

}  // namespace spikeloom
