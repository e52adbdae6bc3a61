#pragma once

#include <vector>
#include "importers/nir/nir_graph.hpp"

namespace spikeloom::graphs {

/// Marks the edges that deliver the previous step's value, and those that lead backward, by the
/// graph's structure alone: its nodes' names and order do not matter. `delays` says of each node
/// whether all that passes it is at least a step late.
void mark_cycles(std::vector<NirNode>& nodes, const std::vector<bool>& delays);

}  // namespace spikeloom::graphs
