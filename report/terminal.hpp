#pragma once

#include <string>

#include "report/figures.hpp"
#include "report/summary.hpp"

namespace spikeloom {

/// A run's results, to be read in ten seconds.
std::string format_results(const Results& results);
std::string format_busiest_link(const std::vector<LinkResult>& links);
std::string format_host_usage(const HostUsage& host);

/// How a mapped network fits on a chip, layer by layer.
std::string format_fit(const Network& network, const IndexedVector<TileId, CoreResult>& cores);
/// The layers of each pass. Empty if there is only one.
std::string format_passes(const Network& network, const Mapping& mapping);

}  // namespace spikeloom
