#include "mappers/optimise/layer_groups.hpp"

#include <algorithm>
#include <map>

namespace spikeloom::optimise {
namespace {

/// A list of neurons with listed synapses, whose numbering says nothing of who talks to whom.
std::vector<bool> find_irregular(const Network& network) {
  std::vector<bool> irregular(network.populations().size());
  for (const PopulationId id : network.populations().ids()) {
    for (const Projection& input : network.inputs_of(id)) {
      const bool are_lists =
          network[id].shape.positions() == 1 && network[input.source].shape.positions() == 1;
      if (are_lists && input.connectivity->name() == "sparse" && !input.connectivity->is_pulled() &&
          !input.connectivity->is_addressed() && !network[input.source].is_stimulus() &&
          !network[id].partial_sum_of) {
        irregular[id.value()] = irregular[input.source.value()] = true;
      }
    }
  }
  return irregular;
}

const Site* find_typical(const MappingProblem& problem, const std::vector<TileId>& eligible) {
  std::map<const Capacity*, std::size_t> counts;
  const Site* typical = &problem.site(eligible.front());
  for (const TileId tile : eligible) {
    const Site& site = problem.site(tile);
    const std::size_t count = ++counts[site.capacity];
    typical = count > counts[typical->capacity] ? &site : typical;
  }
  return typical;
}

/// For each layer, the first layer of its layer group.
IndexedVector<PopulationId, PopulationId> find_leaders(const MappingProblem& problem,
                                                       const EligibleCores& eligible,
                                                       const std::vector<bool>& irregular) {
  IndexedVector<PopulationId, PopulationId> leaders;
  for (const PopulationId id : eligible.ids()) {
    leaders.add(id);
  }
  for (const PopulationId id : problem.layers()) {
    const bool may_share =
        find_typical(problem, eligible[id])->capacity->most().slices == unlimited;
    for (const Projection& input : problem.network.inputs_of(id)) {
      const Connectivity& rule = *input.connectivity;
      const bool are_bound =
          irregular[id.value()] == irregular[input.source.value()] &&
          (rule.keeps_position() || (irregular[id.value()] && rule.name() == "sparse"));
      if (are_bound && may_share && eligible[id] == eligible[input.source]) {
        const PopulationId kept = std::min(leaders[id], leaders[input.source]);
        const PopulationId dropped = std::max(leaders[id], leaders[input.source]);
        std::replace(leaders.begin(), leaders.end(), dropped, kept);
      }
    }
  }
  return leaders;
}

}  // namespace

Extent extent_of(const MappingProblem& problem, const std::vector<TileId>& cores) {
  const auto along = [&](int Position::* axis) {
    const auto place = [&](TileId core) { return problem.site(core).position.*axis; };
    const auto [first, last] = std::ranges::minmax(cores, {}, place);
    return Range{place(first), place(last) + 1};
  };
  return {along(&Position::x), along(&Position::y)};
}

std::vector<LayerGroup> find_layer_groups(const MappingProblem& problem,
                                          const EligibleCores& eligible) {
  const std::vector<bool> irregular = find_irregular(problem.network);
  const IndexedVector<PopulationId, PopulationId> leaders =
      find_leaders(problem, eligible, irregular);
  std::vector<LayerGroup> layer_groups(leaders.size());
  for (const PopulationId id : problem.layers()) {
    const Shape shape = problem.network[id].shape;
    LayerGroup& layer_group = layer_groups[leaders[id].value()];
    layer_group.layers.push_back(id);
    layer_group.shape = {std::max(layer_group.shape.channels, shape.channels), shape.rows,
                         shape.columns};
    layer_group.is_irregular = irregular[id.value()];
    layer_group.competes |= problem.network[id].model->traits().competes;
    layer_group.homes = eligible[id];
    layer_group.typical = find_typical(problem, layer_group.homes);
  }
  std::erase_if(layer_groups,
                [](const LayerGroup& layer_group) { return layer_group.layers.empty(); });
  return layer_groups;
}

std::vector<Placement> slices_in(const LayerGroup& layer_group, const Box& box,
                                 const Network& network) {
  std::vector<Placement> slices;
  for (const PopulationId layer : layer_group.layers) {
    const Shape shape = network[layer].shape;
    const auto scaled = [&](std::int64_t channel) {
      // The product would overflow for billions of channels.
      const bool is_widest = shape.channels == layer_group.shape.channels;
      return is_widest ? channel : channel * shape.channels / layer_group.shape.channels;
    };
    const Box own{{scaled(box.channels.begin), scaled(box.channels.end)}, box.rows, box.columns};
    if (own.size() > 0) {
      slices.push_back({layer, NeuronSet(shape, own), layer_group.typical->tile});
    }
  }
  return slices;
}

}  // namespace spikeloom::optimise
