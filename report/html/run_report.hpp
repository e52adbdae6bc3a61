#pragma once

#include "arch/planning/plan.hpp"
#include "report/html/spike_sample.hpp"

namespace spikeloom {

/// The content of a run's report.html.
std::string make_run_report(const Chip& chip, const Network& network, const Results& results,
                            const Value& summary, const SpikeSample& sample);

/// The matrix and the mapping alone.
std::string make_plan_report(const Chip& chip, const Workload& workload, const Plan& plan);

}  // namespace spikeloom
