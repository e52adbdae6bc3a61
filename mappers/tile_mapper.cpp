// Cuts each layer into compact tiles. Spare cores go to the layer with the most work for each core,
// and a layer's tiles lie on its cores as they lie in the layer, so neighbours stay neighbours.

#include <algorithm>
#include <span>

#include "base/arithmetic.hpp"
#include "base/registry.hpp"
#include "mappers/packer.hpp"

namespace spikeloom {
namespace {

// Below these sizes, a further cut adds more traffic than it saves work.
constexpr std::int64_t least_tile_positions = 16;
constexpr std::int64_t least_list_neurons = 32;

/// Layers that talk position to position. They are cut alike and share cores, as Life's three do.
struct Stack {
  std::vector<PopulationId> layers;
  Shape shape;  ///< With the most channels of any layer.
  std::int64_t work = 0;
  std::int64_t bits = 0;
  std::int64_t weight_bits = 0;
  std::int64_t cores = 1;

  std::int64_t most_useful_cores() const {
    return shape.positions() > 1 ? shape.positions() / least_tile_positions
                                 : shape.channels / least_list_neurons;
  }
};

/// For each layer, the first layer of its stack.
IndexedVector<PopulationId, PopulationId> find_leaders(const Network& network) {
  IndexedVector<PopulationId, PopulationId> leaders;
  for (const PopulationId id : network.populations().ids()) {
    leaders.add(id);
  }
  for (const PopulationId id : network.populations().ids()) {
    for (const Projection& input : network.inputs_of(id)) {
      if (input.connectivity->keeps_position() && !network[input.source].is_stimulus()) {
        const PopulationId kept = std::min(leaders[id], leaders[input.source]);
        const PopulationId dropped = std::max(leaders[id], leaders[input.source]);
        std::replace(leaders.begin(), leaders.end(), dropped, kept);
      }
    }
  }
  return leaders;
}

std::vector<Stack> find_stacks(const Network& network, const Capacity& core) {
  const IndexedVector<PopulationId, PopulationId> leaders = find_leaders(network);
  std::vector<Stack> stacks(leaders.size());
  for (const PopulationId id : network.populations().ids()) {
    const Shape shape = network[id].shape;
    if (network[id].is_stimulus()) {
      continue;
    }
    Stack& stack = stacks[leaders[id].value()];
    stack.layers.push_back(id);
    stack.shape = {std::max(stack.shape.channels, shape.channels), shape.rows, shape.columns};
    stack.work += shape.size();
    for (const Projection& input : network.inputs_of(id)) {
      stack.work += shape.size() * input.connectivity->largest_fan_in();
    }
    const SliceDemand demand = demand_of(network, id, NeuronSet(shape, shape.box()));
    stack.bits += core.bits_for(demand);
    stack.weight_bits += core.bits_for({.synapses = demand.synapses});
  }
  std::erase_if(stacks, [](const Stack& stack) { return stack.layers.empty(); });
  return stacks;
}

/// First what memory demands, and then more for the bottleneck, for as long as it can be cut.
void share_out_cores(std::vector<Stack>& stacks, std::int64_t cores, const Capacity& core) {
  std::int64_t spare = cores;
  for (Stack& stack : stacks) {
    stack.cores = std::clamp<std::int64_t>(divide_up(stack.bits, core.memory_bits()), 1, cores);
    spare -= stack.cores;
  }
  for (; spare > 0 && !stacks.empty(); --spare) {
    Stack& busiest = *std::ranges::max_element(
        stacks, {}, [](const Stack& stack) { return ratio(stack.work, stack.cores); });
    if (busiest.cores >= busiest.most_useful_cores()) {
      break;
    }
    ++busiest.cores;
  }
}

/// Halves a stack's box and its cores together, until each piece has one core.
class Bisection {
 public:
  Bisection(const Network& network, const Stack& stack, Packer& packer)
      : network_(network), stack_(stack), packer_(packer) {}

  void assign(const Box& box, std::span<Site> sites) {
    if (sites.size() == 1 || box.size() == 1) {
      place(box, sites.front().tile);
      return;
    }
    const bool across_x = extent(sites, &Position::x) >= extent(sites, &Position::y);
    const std::size_t first_sites = halve(sites, across_x ? &Position::x : &Position::y);
    const Axis axis = choose_axis(box, across_x, *sites.front().capacity);
    const std::int64_t length = (box.*axis).size();
    const std::int64_t share =
        (length * static_cast<std::int64_t>(first_sites) + std::ssize(sites) / 2) /
        std::ssize(sites);
    const auto [first, second] = cut(box, axis, std::clamp<std::int64_t>(share, 1, length - 1));
    assign(first, sites.first(first_sites));
    assign(second, sites.subspan(first_sites));
  }

 private:
  static int extent(std::span<const Site> sites, int Position::* axis) {
    const auto along = [axis](const Site& site) { return site.position.*axis; };
    const auto [least, most] = std::ranges::minmax(sites, {}, along);
    return along(most) - along(least);
  }

  /// Sorts the sites along an axis, and returns how many lie before a straight cut near the middle.
  static std::size_t halve(std::span<Site> sites, int Position::* axis) {
    const auto along = [axis](const Site& site) { return site.position.*axis; };
    std::ranges::stable_sort(sites, {}, along);
    const int middle = std::max(along(sites[sites.size() / 2]), along(sites.front()) + 1);
    return std::ranges::lower_bound(sites, middle, {}, along) - sites.begin();
  }

  Axis choose_axis(const Box& box, bool across_x, const Capacity& core) const {
    // A cut between positions copies the weights to both sides; a cut between channels does not.
    const bool weights_are_large =
        2 * stack_.weight_bits * box.channels.size() / stack_.shape.channels > core.memory_bits();
    if (box.channels.size() > 1 && (weights_are_large || box.size() == box.channels.size())) {
      return &Box::channels;
    }
    const Axis matching = across_x ? &Box::columns : &Box::rows;
    const Axis other = across_x ? &Box::rows : &Box::columns;
    return 2 * (box.*matching).size() <= (box.*other).size() ? other : matching;
  }

  void place(const Box& box, TileId tile) {
    for (const PopulationId layer : stack_.layers) {
      const Shape shape = network_[layer].shape;
      const auto scaled = [&](std::int64_t channel) {
        return channel * shape.channels / stack_.shape.channels;
      };
      const Box own{{scaled(box.channels.begin), scaled(box.channels.end)}, box.rows, box.columns};
      if (own.size() > 0) {
        packer_.place({layer, NeuronSet(shape, own), tile});
      }
    }
  }

  const Network& network_;
  const Stack& stack_;
  Packer& packer_;
};

class TileMapper : public Mapper {
 public:
  Mapping map(const MappingProblem& problem) const override {
    Packer packer(problem);
    std::vector<Site> sites = problem.sites;
    std::ranges::sort(sites, {}, [](const Site& site) { return z_order(site.position); });
    const Capacity& smallest = *std::ranges::min(sites, {}, [](const Site& site) {
                                  return site.capacity->memory_bits();
                                }).capacity;

    std::vector<Stack> stacks = find_stacks(problem.network, smallest);
    share_out_cores(stacks, std::ssize(sites), smallest);
    std::size_t next = 0;
    for (const Stack& stack : stacks) {
      std::vector<Site> own(stack.cores);
      for (Site& site : own) {
        site = sites[next++ % sites.size()];  // A small chip's cores hold several stacks.
      }
      Bisection(problem.network, stack, packer).assign(stack.shape.box(), own);
    }
    return packer.finish();
  }
};

const Registration<Mapper, TileMapper> registration(
    "tiles", "Cuts layers into compact tiles, with spare cores for the busiest layer");

}  // namespace
}  // namespace spikeloom
