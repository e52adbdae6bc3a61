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
  std::set<PopulationId> selected;
  for (const Node& name : names.empty() ? std::vector<Node>{{.text = "*"}} : names) {
    std::vector<std::string> others;
    bool found = false;
    for (const PopulationId id : network.populations().ids()) {
      const std::string& layer = network[id].name;
      if (network[id].is_stimulus()) {
        continue;
      }
      if (layer == name.text || fnmatch(name.text.c_str(), layer.c_str(), 0) == 0) {
        selected.insert(id);
        found = true;
      } else {
        others.push_back(layer);
      }
    }
    if (!found) {
      throw InputError(name.where, "the network has no layer " + quote(name.text),
                       suggest(name.text, others).append(other_remedy));
    }
  }
  return {selected.begin(), selected.end()};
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
