#pragma once

#include "arch/assembly/assembly.hpp"

namespace spikeloom {

/// Where the chip keeps a contest's lists of connections. Throws InputError if they do not fit.
ListPlace place_lists(const Chip& chip, const Network& network, const Mapping& mapping);

/// At `cycle`, each pair of cores that talks needs a route in this computer's memory.
void check_contest_fits_host(const ChipRun& run);

}  // namespace spikeloom
