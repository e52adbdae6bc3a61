#include "mappers/packer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <set>

#include "base/arithmetic.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

/// The memory for the uncut network, on the kind of core that stores each layer most compactly.
std::int64_t least_bits(const MappingProblem& problem) {
  std::set<const Capacity*> kinds;
  for (const Site& site : problem.sites) {
    kinds.insert(site.capacity);
  }
  std::int64_t total = 0;
  for (const PopulationId id : problem.network.populations().ids()) {
    const Shape shape = problem.network[id].shape;
    if (problem.network[id].is_stimulus()) {
      continue;
    }
    const SliceDemand demand = demand_of(problem.network, id, NeuronSet(shape, shape.box()));
    std::int64_t least = std::numeric_limits<std::int64_t>::max();
    for (const Capacity* kind : kinds) {
      least = std::min(least, kind->bits_for(demand));
    }
    total += least;
  }
  return total;
}

}  // namespace

std::pair<Box, Box> cut(const Box& box, Axis axis, std::int64_t size) {
  std::pair<Box, Box> parts{box, box};
  (parts.first.*axis).end = (parts.second.*axis).begin = (box.*axis).begin + size;
  return parts;
}

Packer::Packer(const MappingProblem& problem) : problem_(problem) {
  std::int64_t available = 0;
  for (const Site& site : problem.sites) {
    free_bits_.add(site.capacity->memory_bits());
    available += site.capacity->memory_bits();
  }
  const std::int64_t needed = least_bits(problem);
  if (needed > available) {
    const std::int64_t cores = std::ssize(problem.sites);
    throw InputError(
        problem.chip,
        fmt::format("the network needs at least {} of core memory, but the chip has {}: {} short",
                    describe_bits(needed), describe_bits(available),
                    describe_bits(needed - available)),
        fmt::format("Enlarge chip.mesh to {} cores or more, or give each core more than {}.",
                    with_commas(divide_up(needed, available / cores)),
                    describe_bits(divide_up(needed, cores))));
  }
}

std::int64_t Packer::bits_on(TileId tile, const SliceDemand& demand) const {
  return problem_.sites[tile.value()].capacity->bits_for(demand);
}

std::int64_t Packer::bits_for(const Placement& placement) const {
  return bits_on(placement.tile,
                 demand_of(problem_.network, placement.population, placement.neurons));
}

void Packer::place(Placement wanted) {
  const std::int64_t bits = bits_for(wanted);
  if (bits > free_bits_[wanted.tile]) {
    waiting_.push_back(std::move(wanted));
    return;
  }
  free_bits_[wanted.tile] -= bits;
  mapping_.add(std::move(wanted));
}

Mapping Packer::finish() {
  std::ranges::stable_sort(waiting_, {},
                           [this](const Placement& piece) { return bits_for(piece); });
  while (!waiting_.empty()) {
    Placement piece = std::move(waiting_.back());
    waiting_.pop_back();
    if (try_nearest(piece)) {
      continue;
    }
    if (piece.neurons.size() == 1) {
      report_shortage(piece);
    }
    auto [first, second] = halve(piece);
    waiting_.push_back({piece.population, std::move(second), piece.tile});
    waiting_.push_back({piece.population, std::move(first), piece.tile});
  }
  return std::move(mapping_);
}

bool Packer::try_nearest(Placement& placement) {
  const SliceDemand demand = demand_of(problem_.network, placement.population, placement.neurons);
  const Position wanted = problem_.sites[placement.tile.value()].position;
  const Site* best = nullptr;
  for (const Site& site : problem_.sites) {
    if (bits_on(site.tile, demand) <= free_bits_[site.tile] &&
        (best == nullptr || distance(wanted, site.position) < distance(wanted, best->position))) {
      best = &site;
    }
  }
  if (best == nullptr) {
    return false;
  }
  placement.tile = best->tile;
  place(std::move(placement));
  return true;
}

std::pair<NeuronSet, NeuronSet> Packer::halve(const Placement& placement) const {
  const NeuronSet& neurons = placement.neurons;
  const Shape& shape = neurons.shape();
  if (!neurons.is_box()) {
    std::vector<std::int64_t> first;
    std::vector<std::int64_t> second;
    for (std::uint32_t local = 0; local < neurons.size(); ++local) {
      (local < neurons.size() / 2 ? first : second).push_back(neurons.number(local));
    }
    return {NeuronSet(shape, first), NeuronSet(shape, second)};
  }
  // Cut where the least has to be stored twice, and among equals across the longest side.
  const Box& box = neurons.bounds();
  const auto halves = [&](Axis axis) {
    const auto [first, second] = cut(box, axis, (box.*axis).size() / 2);
    return std::pair(NeuronSet(shape, first), NeuronSet(shape, second));
  };
  const auto cost = [&](Axis axis) {
    const auto [first, second] = halves(axis);
    return std::pair(bits_for({placement.population, first, placement.tile}) +
                         bits_for({placement.population, second, placement.tile}),
                     -(box.*axis).size());
  };
  std::vector<Axis> axes{&Box::channels, &Box::rows, &Box::columns};
  std::erase_if(axes, [&](Axis axis) { return (box.*axis).size() < 2; });
  return halves(std::ranges::min(axes, {}, cost));
}

void Packer::report_shortage(const Placement& neuron) const {
  const std::string& layer = problem_.network[neuron.population].name;
  const std::int64_t needed = bits_for(neuron);
  std::int64_t largest_core = 0;
  for (const Site& site : problem_.sites) {
    largest_core = std::max(largest_core, site.capacity->memory_bits());
  }
  if (needed > largest_core) {
    throw InputError(
        problem_.chip,
        fmt::format("one neuron of '{}' needs {} with its weights, but a core has {}: {} short",
                    layer, describe_bits(needed), describe_bits(largest_core),
                    describe_bits(needed - largest_core)),
        "Give the cores more memory; more cores would not help.");
  }
  std::int64_t unplaced = needed;
  for (const Placement& piece : waiting_) {
    unplaced += bits_for(piece);
  }
  throw InputError(
      problem_.chip,
      fmt::format("the cores ran out of memory at '{}': about {} short", layer,
                  describe_bits(unplaced)),
      "Every piece of a layer keeps its own copy of shared weights. Enlarge chip.mesh, "
      "or give the cores more memory.");
}

}  // namespace spikeloom
