#pragma once

#include <string>
#include "arch/results.hpp"

namespace spikeloom {

// Each is empty but valid for results without traces. docs/results.md describes them.

/// For GTKWave: what each core does, and for which layer.
std::string to_vcd(const Results& results);
/// For Perfetto, in Chrome's trace event format.
std::string to_chrome_trace(const Results& results);
std::string to_packets_csv(const Results& results);

}  // namespace spikeloom
