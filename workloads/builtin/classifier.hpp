#pragma once

#include "workloads/builtin/sample_sources.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

/// A workload that counts the spikes of `output`. With `classes` above 0 they are also votes: the
/// output neurons split into that many equal blocks, and the block with the most spikes in a sample
/// is its class. A tie goes to the lowest.
Workload make_classifier(Network network, PopulationId output, std::int64_t classes,
                         SampleSource source, const Location& where);

}  // namespace spikeloom
