#pragma once

#include <map>
#include <string>
#include "base/input_files.hpp"
#include "workloads/cortex/level.hpp"

namespace spikeloom::cortex {

inline constexpr const char* state_file = "cortex.npy";

using Levels = std::vector<std::shared_ptr<Level>>;

/// `states` has each slice's, by the number of its first hypercolumn.
std::string write_state(const Levels& levels,
                        const std::map<std::int64_t, std::vector<double>>& states);

/// Fills in the levels' `saved`. Throws InputError for the state of another network.
void read_state(const FileName& file, const Levels& levels, InputFiles& files);

}  // namespace spikeloom::cortex
