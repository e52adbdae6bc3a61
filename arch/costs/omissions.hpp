#pragma once

#include <string>
#include <vector>

#include "arch/description/chip.hpp"
#include "arch/results.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

// Each gives a phrase for each kind of cost that a run's figures leave out.
std::vector<std::string> list_omissions(const Workload& workload);
std::vector<std::string> list_omissions(const Chip& chip, const HardwareResults& hardware);

}  // namespace spikeloom
