#pragma once

#include <functional>
#include "workloads/workload.hpp"

namespace spikeloom {

/// Lets `amend` change each answer that the workload's driver gives.
void amend_answers(Workload& workload, std::function<void(Answer&)> amend);

}  // namespace spikeloom
