#pragma once

#include <vector>
#include "arch/description/chip.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

using ChipFaults = IndexedVector<TileId, std::vector<Fault>>;

/// The parts that a chip's `faults` hit under this seed. Bit flips are not among them. Throws
/// InputError for faults that the chip has no parts for.
ChipFaults draw_faults(const Chip& chip, const Workload& workload, std::uint64_t seed);

}  // namespace spikeloom
