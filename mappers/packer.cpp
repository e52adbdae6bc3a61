#include "mappers/packer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "mappers/eligible_cores.hpp"

namespace spikeloom {
namespace {

std::set<const Capacity*> kinds_of(const MappingProblem& problem,
                                   const std::vector<TileId>& tiles) {
  std::set<const Capacity*> kinds;
  for (const TileId tile : tiles) {
    kinds.insert(problem.site(tile).capacity);
  }
  return kinds;
}

SliceDemand whole_demand(const Network& network, PopulationId layer) {
  return demand_of(network, layer, NeuronSet(network[layer].shape, network[layer].shape.box()));
}

}  // namespace

void check_totals(const MappingProblem& problem, const EligibleCores& eligible) {
  std::set<TileId> tiles;
  Resources needed;
  for (const PopulationId layer : problem.layers()) {
    tiles.insert(eligible[layer].begin(), eligible[layer].end());
    const SliceDemand demand = whole_demand(problem.network, layer);
    Resources least{.local_bits = unlimited, .neurons = demand.neurons};
    for (const Capacity* kind : kinds_of(problem, eligible[layer])) {
      least.local_bits = std::min(least.local_bits, kind->needs(demand).local_bits);
    }
    needed += least;
  }
  for (const ResourceName& resource : hard_limits) {
    const std::int64_t need = needed.*resource.amount;
    std::int64_t available = 0;
    for (const TileId tile : tiles) {
      available =
          std::min(available + problem.site(tile).capacity->limits().*resource.amount, unlimited);
    }
    if (const std::int64_t cores = std::ssize(tiles); need > available) {
      throw InputError(
          problem.chip,
          fmt::format("the cores have too little room for the network's {}. It needs at least {}, "
                      "but the chip has {}: {} short",
                      resource.noun, resource.describe(need), resource.describe(available),
                      resource.describe(need - available)),
          fmt::format(
              "Let it use {} cores or more (chip.mesh, regions and pins allow {} now), or "
              "give each core at least {}. Or allow more passes with chip.mapping.max_passes.",
              with_commas(divide_up(need, available / cores)), with_commas(cores),
              resource.describe(divide_up(need, cores))));
    }
  }
}

std::vector<Axis> axes_to_cut(const Box& box) {
  std::vector<Axis> axes{&Box::channels, &Box::rows, &Box::columns};
  std::erase_if(axes, [&](Axis axis) { return (box.*axis).size() < 2; });
  return axes;
}

std::pair<Box, Box> cut(const Box& box, Axis axis, std::int64_t size) {
  std::pair<Box, Box> parts{box, box};
  (parts.first.*axis).end = (parts.second.*axis).begin = (box.*axis).begin + size;
  return parts;
}

double least_cores(const MappingProblem& problem) {
  double cores = 0;
  std::int64_t neurons = 0;
  for (const PopulationId layer : problem.layers()) {
    const SliceDemand demand = whole_demand(problem.network, layer);
    double least = unlimited;
    for (const Capacity* kind : kinds_of(problem, problem.homes[layer])) {
      least = std::min(least, ratio(kind->needs(demand).local_bits, kind->memory_bits()));
    }
    cores += least;
    neurons += demand.neurons;
  }
  std::int64_t most_neurons = 1;
  for (const Site& site : problem.sites) {
    most_neurons = std::max(most_neurons, site.capacity->most().neurons);
  }
  return std::max(cores, ratio(neurons, most_neurons));
}

Packer::Packer(const MappingProblem& problem, const EligibleCores& eligible)
    : problem_(problem), eligible_(eligible), used_(problem.sites.size()) {
  for (const Site& site : problem.sites) {
    limits_.add(site.room());
  }
  check_totals(problem, eligible);
}

bool Packer::has_room(TileId tile, const Resources& needs) const {
  return (used_[tile] + needs).fit(limits_[tile]);
}

bool Packer::has_room(TileId tile, const SliceDemand& demand) const {
  return has_room(tile, problem_.site(tile).capacity->needs(demand));
}

void Packer::place(Placement wanted) {
  if (const Resources needs = problem_.needs(wanted); has_room(wanted.tile, needs)) {
    commit(std::move(wanted), needs);
  } else {
    waiting_.push_back(std::move(wanted));
  }
}

void Packer::commit(Placement slice, const Resources& needs) {
  used_[slice.tile] += needs;
  mapping_.add(std::move(slice));
}

Mapping Packer::finish() {
  std::ranges::stable_sort(waiting_, {},
                           [](const Placement& piece) { return piece.neurons.size(); });
  std::map<PopulationId, Search> searches;
  while (!waiting_.empty()) {
    Placement piece = std::move(waiting_.back());
    waiting_.pop_back();
    if (!searches.contains(piece.population)) {
      searches.emplace(piece.population, begin_search(piece.population));
    }
    if (try_nearest(piece, searches.at(piece.population))) {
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

Packer::Search Packer::begin_search(PopulationId layer) const {
  std::vector<RoomFinder::Core> cores;
  for (const TileId tile : eligible_[layer]) {
    cores.push_back({tile, problem_.site(tile).position});
  }
  return {kinds_of(problem_, eligible_[layer]),
          {std::move(cores), [this](TileId tile) { return limits_[tile] - used_[tile]; }}};
}

bool Packer::try_nearest(Placement& slice, Search& search) {
  const SliceDemand demand = problem_.demand(slice);
  std::map<const Capacity*, Resources> needs;
  for (const Capacity* kind : search.kinds) {
    needs[kind] = kind->needs(demand);
  }
  RoomFinder::Wish wish{problem_.site(slice.tile).position, needs.begin()->second};
  for (const auto& [kind, own] : needs) {
    wish.least.narrow_to(own);
  }
  const auto with_slice = [&](TileId tile) {
    return used_[tile] + needs.at(problem_.site(tile).capacity);
  };
  wish.suits = [&](TileId tile) { return with_slice(tile).fit(limits_[tile]); };
  std::optional<TileId> best = search.finder.find(wish);
  // Any core with room comes before one that would spill.
  if (!best) {
    wish.least.memory_bits = -unlimited;
    wish.suits = [&](TileId tile) { return with_slice(tile).fit_by_spilling(limits_[tile]); };
    best = search.finder.find(wish);
  }
  if (best) {
    slice.tile = *best;
    commit(std::move(slice), needs.at(problem_.site(*best).capacity));
  }
  return best.has_value();
}

std::pair<NeuronSet, NeuronSet> Packer::halve(const Placement& slice) const {
  const NeuronSet& neurons = slice.neurons;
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
    const Resources both = problem_.needs({slice.population, first, slice.tile}) +
                           problem_.needs({slice.population, second, slice.tile});
    return std::pair(both.share_of(limits_[slice.tile]), -(box.*axis).size());
  };
  std::vector<Axis> axes = axes_to_cut(box);
  if (axes.size() > 1 && problem_.network[slice.population].model->traits().competes) {
    std::erase(axes, &Box::channels);
  }
  return halves(std::ranges::min(axes, {}, cost));
}

void Packer::report_shortage(const Placement& neuron) const {
  const std::string& layer = problem_.network[neuron.population].name;
  const Resources needs = problem_.needs(neuron);
  for (const ResourceName& resource : hard_limits) {
    std::int64_t largest_core = 0;
    for (const TileId tile : eligible_[neuron.population]) {
      largest_core = std::max(largest_core, limits_[tile].*resource.amount);
    }
    if (const std::int64_t need = needs.*resource.amount; need > largest_core) {
      throw InputError(
          problem_.chip,
          fmt::format("one neuron of '{}' needs {} of {}, but a core has {}: {} short", layer,
                      resource.describe(need), resource.noun, resource.describe(largest_core),
                      resource.describe(need - largest_core)),
          "Make the cores larger; more cores would not help.");
    }
  }
  Resources unplaced = needs;
  for (const Placement& piece : waiting_) {
    unplaced += problem_.needs(piece);
  }
  const ResourceName shortest =
      std::ranges::max(hard_limits, {}, [&](const ResourceName& resource) {
        return ratio((used_[neuron.tile] + needs).*resource.amount,
                     limits_[neuron.tile].*resource.amount);
      });
  const bool was_cut_to_fit = shortest.amount == &Resources::slices;
  throw InputError(
      problem_.chip,
      fmt::format(
          "the {} cores that '{}' may use ran out of {}: about {} short{}",
          eligible_[neuron.population].size(), layer, shortest.noun,
          shortest.describe(unplaced.*shortest.amount),
          was_cut_to_fit ? ", once layers are cut to a core's neurons, inputs and memory" : ""),
      "Every piece of a layer keeps its own copy of shared weights and inputs. "
      "Enlarge chip.mesh, make the cores larger, or allow more passes with "
      "chip.mapping.max_passes.");
}

}  // namespace spikeloom
