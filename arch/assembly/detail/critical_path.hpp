#pragma once

#include <vector>

#include "arch/results.hpp"
#include "cores/tile/recording.hpp"
#include "mappers/mapping.hpp"

namespace spikeloom {

/// Turns the host's sums for all samples, by `PathEntry`, into parts of the mean latency.
CriticalPath share_out_latency(std::vector<double> ticks, double latency_s, std::size_t layers);

/// The mapper needs the path by core too, which is too much to carry in every message.
/// This walks back from the end of a traced run. A busy tile was held up by its own work, and an
/// idle one by the sender of the message that ended its wait. Gives the work on that path, added up
/// by core and layer. The rest of the time went to the mesh, to memory and to synchronisation.
std::vector<PathShare> find_critical_path(const Recording& recording);

}  // namespace spikeloom
