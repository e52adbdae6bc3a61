#pragma once

#include <string>

#include "arch/results.hpp"

namespace spikeloom {

/// The summary's `ideal`: what the network computes on its own, and how far the run is from that.
/// Null for a run that is exact by construction.
Value describe_ideal(const Results& results);

/// The same in a line or two, for a person.
std::vector<std::string> format_ideal_change(const Results& results);

}  // namespace spikeloom
