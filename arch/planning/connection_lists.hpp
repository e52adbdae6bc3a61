#pragma once

#include "arch/assembly/assembly.hpp"

namespace spikeloom {

/// Where a chip keeps the target lists of rule-addressed projections: `nearest` if there are none.
/// Throws InputError if they do not fit.
ListPlace place_lists(const Chip& chip, const Network& network, const Mapping& mapping);
/// What they take of the shared memory.
double shared_list_bytes(const Chip& chip, const Network& network, const Mapping& mapping);

/// Throws InputError if this computer has no room for the unicast routes that flit-level timing
/// makes.
void check_unicast_routes_fit(const ChipRun& run);

}  // namespace spikeloom
