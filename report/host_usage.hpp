#pragma once

#include "report/summary.hpp"

namespace spikeloom {

/// The time since the program started, and the most memory that it has held.
HostUsage measure_host_usage();

}  // namespace spikeloom
