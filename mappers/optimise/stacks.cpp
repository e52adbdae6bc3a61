#include "mappers/optimise/stacks.hpp"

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
          !network[input.source].is_stimulus() && !network[id].partial_sum_of) {
        irregular[id.value()] = irregular[input.source.value()] = true;
      }
    }
  }
  return irregular;
}

const Site* find_typical(const MappingProblem& problem, const std::vector<TileId>& homes) {
  std::map<const Capacity*, std::size_t> counts;
  const Site* typical = &problem.site(homes.front());
  for (const TileId tile : homes) {
    const Site& site = problem.site(tile);
    const std::size_t count = ++counts[site.capacity];
    typical = count > counts[typical->capacity] ? &site : typical;
  }
  return typical;
}

/// For each layer, the first layer of its stack.
IndexedVector<PopulationId, PopulationId> find_leaders(const MappingProblem& problem,
                                                       const Homes& homes,
                                                       const std::vector<bool>& irregular) {
  IndexedVector<PopulationId, PopulationId> leaders;
  for (const PopulationId id : homes.ids()) {
    leaders.add(id);
  }
  for (const PopulationId id : problem.layers()) {
    const bool may_share = find_typical(problem, homes[id])->capacity->most().slices == unlimited;
    for (const Projection& input : problem.network.inputs_of(id)) {
      const Connectivity& rule = *input.connectivity;
      const bool are_bound =
          irregular[id.value()] == irregular[input.source.value()] &&
          (rule.keeps_position() || (irregular[id.value()] && rule.name() == "sparse"));
      if (are_bound && may_share && homes[id] == homes[input.source]) {
        const PopulationId kept = std::min(leaders[id], leaders[input.source]);
        const PopulationId dropped = std::max(leaders[id], leaders[input.source]);
        std::replace(leaders.begin(), leaders.end(), dropped, kept);
      }
    }
  }
  return leaders;
}

}  // namespace

std::vector<Stack> find_stacks(const MappingProblem& problem, const Homes& homes) {
  const std::vector<bool> irregular = find_irregular(problem.network);
  const IndexedVector<PopulationId, PopulationId> leaders = find_leaders(problem, homes, irregular);
  std::vector<Stack> stacks(leaders.size());
  for (const PopulationId id : problem.layers()) {
    const Shape shape = problem.network[id].shape;
    Stack& stack = stacks[leaders[id].value()];
    stack.layers.push_back(id);
    stack.shape = {std::max(stack.shape.channels, shape.channels), shape.rows, shape.columns};
    stack.is_irregular = irregular[id.value()];
    stack.homes = homes[id];
    stack.typical = find_typical(problem, stack.homes);
  }
  std::erase_if(stacks, [](const Stack& stack) { return stack.layers.empty(); });
  return stacks;
}

std::vector<Placement> slices_in(const Stack& stack, const Box& box, const Network& network) {
  std::vector<Placement> slices;
  for (const PopulationId layer : stack.layers) {
    const Shape shape = network[layer].shape;
    const auto scaled = [&](std::int64_t channel) {
      return channel * shape.channels / stack.shape.channels;
    };
    const Box own{{scaled(box.channels.begin), scaled(box.channels.end)}, box.rows, box.columns};
    if (own.size() > 0) {
      slices.push_back({layer, NeuronSet(shape, own), stack.typical->tile});
    }
  }
  return slices;
}

}  // namespace spikeloom::optimise
