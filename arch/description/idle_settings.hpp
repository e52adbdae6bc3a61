// Warnings of settings that have no effect, from what each setting declares that it needs. They are
// no errors, because a sweep may turn on what is missing.
#pragma once

#include <string>
#include <vector>

#include "arch/description/chip.hpp"

namespace spikeloom {

std::vector<ConditionalSetting> list_conditional_settings(const Chip& chip, const Node& settings);

/// For those that the chip's other settings switch off.
std::vector<std::string> warn_of_idle_settings(const Chip& chip, const Node& settings);

/// For the rest, once a run is known to have `facts` and to have charged the energies `charged`.
std::vector<std::string> warn_of_settings_idle_in_run(const Chip& chip, const FeatureSet& facts,
                                                      const std::vector<Cost>& charged);

}  // namespace spikeloom
