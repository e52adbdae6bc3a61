#pragma once

#include <string>
#include <vector>
#include "base/error.hpp"
#include "network/geometry.hpp"

namespace spikeloom {

/// Reads "0-15 18 20-22" as ascending runs of neurons below `size`. Throws InputError unless it
/// names at least one, and each only once.
std::vector<Range> parse_neuron_runs(const std::string& text, std::int64_t size,
                                     const Location& where);

}  // namespace spikeloom
