// Compares a chip's settings with what its cores can do and what their layers declare.
#pragma once

#include <string>
#include <vector>

#include "arch/planning/plan.hpp"

namespace spikeloom {

/// Throws InputError for a setting that a core in use cannot run with. Returns the keys under which
/// the spikes may differ from the network's own.
std::vector<std::string> check_settings(const Chip& chip, const Plan& plan, Timing timing);

/// One for each setting of the user's that has had no effect on a run.
std::vector<std::string> idle_setting_warnings(const Chip& chip, const Plan& plan, Timing timing,
                                               const Driver& driver,
                                               const HardwareResults& hardware);

}  // namespace spikeloom
