#pragma once

#include <vector>

#include "base/settings/node.hpp"
#include "workloads/network/network.hpp"

namespace spikeloom {

/// The layers that a user has named, or all if `names` is empty. Stimuli are no layers. A name may
/// have `*` for any text. Throws InputError for one that matches nothing.
std::vector<PopulationId> select_layers(const Network& network, const std::vector<Node>& names);

}  // namespace spikeloom
