#pragma once

#include <string>
#include <vector>

#include "arch/description/chip.hpp"

namespace spikeloom {

/// A warning for each of the user's settings that another one switches off. They are no errors,
/// because a sweep may flip the switch.
std::vector<std::string> warn_of_idle_settings(const Chip& chip, const Node& settings);

}  // namespace spikeloom
