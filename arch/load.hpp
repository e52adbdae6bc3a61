#pragma once

#include <string>
#include <vector>

#include "arch/description/chip.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

// Each takes a YAML file or a shipped name. Of `assignments`, which are written as for --set, each
// applies those that are meant for it. Bad input is an InputError.
Chip load_chip(const std::string& reference, const std::vector<std::string>& assignments = {});
Workload load_workload(const std::string& reference,
                       const std::vector<std::string>& assignments = {});

}  // namespace spikeloom
