#pragma once

#include <vector>

#include "base/settings/node.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// The layers that a user has named, or all if `names` is empty. Stimuli are no layers. A name may
/// have `*` for any text. Throws InputError for one that matches nothing.
std::vector<PopulationId> select_layers(const Network& network, const std::vector<Node>& names);
/// The same, with a further remedy in that error.
std::vector<PopulationId> select_layers_or_advise(const Network& network,
                                                  const std::vector<Node>& names,
                                                  std::string_view other_remedy);
/// The same among any layers, by their places. Here an empty `names` selects none.
std::vector<std::size_t> match_layer_names(const std::vector<std::string>& layers,
                                           const std::vector<Node>& names,
                                           std::string_view other_remedy);

/// The population, stimulus or not, of exactly this name. Throws InputError if there is none.
PopulationId find_population(const Network& network, const Node& name);

}  // namespace spikeloom
