#include "network/layer_names.hpp"

#include <fnmatch.h>
#include <set>

#include "base/text.hpp"

namespace spikeloom {

std::vector<PopulationId> select_layers(const Network& network, const std::vector<Node>& names) {
  return select_layers_or_advise(network, names, "");
}

std::vector<PopulationId> select_layers_or_advise(const Network& network,
                                                  const std::vector<Node>& names,
                                                  std::string_view other_remedy) {
  std::vector<PopulationId> ids;
  std::vector<std::string> layers;
  for (const PopulationId id : network.populations().ids()) {
    if (!network[id].is_stimulus()) {
      ids.push_back(id);
      layers.push_back(network[id].name);
    }
  }
  std::vector<PopulationId> selected;
  for (const std::size_t match : match_layer_names(
           layers, names.empty() ? std::vector<Node>{{.text = "*"}} : names, other_remedy)) {
    selected.push_back(ids[match]);
  }
  return selected;
}

std::vector<std::size_t> match_layer_names(const std::vector<std::string>& layers,
                                           const std::vector<Node>& names,
                                           std::string_view other_remedy) {
  std::set<std::size_t> matches;
  for (const Node& name : names) {
    bool found = false;
    for (std::size_t i = 0; i < layers.size(); ++i) {
      if (layers[i] == name.text || fnmatch(name.text.c_str(), layers[i].c_str(), 0) == 0) {
        matches.insert(i);
        found = true;
      }
    }
    if (!found) {
      throw InputError(name.where, "the network has no layer " + quote(name.text),
                       suggest(name.text, layers).append(other_remedy));
    }
  }
  return {matches.begin(), matches.end()};
}

PopulationId find_population(const Network& network, const Node& name) {
  std::vector<std::string> names;
  for (const PopulationId id : network.populations().ids()) {
    if (network[id].name == name.text) {
      return id;
    }
    names.push_back(network[id].name);
  }
  throw InputError(name.where, "there is no population " + quote(name.text),
                   suggest(name.text, names));
}

}  // namespace spikeloom
