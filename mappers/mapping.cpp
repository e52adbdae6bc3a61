#include "mappers/mapping.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/units.hpp"

namespace spikeloom {
namespace {

void check_cover(const Population& population, std::vector<Range> runs) {
  std::ranges::sort(runs, {}, &Range::begin);
  const std::int64_t size = population.is_stimulus() ? 0 : population.shape.size();
  runs.push_back({size, size});
  std::int64_t next = 0;
  for (const Range run : runs) {
    if (run.begin != next) {
      throw InputError(
          {},
          fmt::format("the mapping places neuron {} of '{}' {}", std::min(run.begin, next),
                      population.name, run.begin < next ? "twice" : "nowhere"),
          "Put every neuron in exactly one slice.");
    }
    next = run.end;
  }
}

void check_memory(const MappingProblem& problem, const Mapping& mapping) {
  const IndexedVector<TileId, std::int64_t> used = memory_used(problem, mapping);
  IndexedVector<TileId, std::int64_t> spillable(problem.sites.size());
  std::int64_t needed = 0;
  for (const auto& [population, neurons, tile] : mapping) {
    const Capacity& capacity = *problem.sites[tile.value()].capacity;
    const SliceDemand demand = demand_of(problem.network, population, neurons);
    needed += capacity.shared_bits_for(demand);
    spillable[tile] += capacity.spillable_bits_for(demand);
  }
  for (const Site& site : problem.sites) {
    const std::int64_t spilt =
        std::max<std::int64_t>(used[site.tile] - site.capacity->memory_bits(), 0);
    if (const std::int64_t over = spilt - spillable[site.tile]; over > 0) {
      throw InputError(problem.chip,
                       fmt::format("the mapping needs {} more memory than core {} has",
                                   describe_bits(over), describe(site.position)),
                       "Move slices to other cores, give the cores more memory, or let it spill.");
    }
    needed += spilt;
  }
  if (needed > problem.shared_memory_bits) {
    throw InputError(problem.chip,
                     fmt::format("the cores keep {} in shared memory, which has {}: {} short",
                                 describe_bits(needed), describe_bits(problem.shared_memory_bits),
                                 describe_bits(needed - problem.shared_memory_bits)),
                     "Raise chip.shared_memory.capacity.");
  }
}

}  // namespace

IndexedVector<TileId, std::int64_t> memory_used(const MappingProblem& problem,
                                                const Mapping& mapping) {
  IndexedVector<TileId, std::int64_t> bits(problem.sites.size());
  for (const auto& [population, neurons, tile] : mapping) {
    const Capacity& capacity = *problem.sites[tile.value()].capacity;
    bits[tile] += capacity.bits_for(demand_of(problem.network, population, neurons));
  }
  return bits;
}

void check_mapping(const MappingProblem& problem, const Mapping& mapping) {
  const auto& populations = problem.network.populations();
  IndexedVector<PopulationId, std::vector<Range>> placed(populations.size());
  for (const auto& [population, neurons, tile] : mapping) {
    if (tile.value() >= problem.sites.size() || population.value() >= populations.size() ||
        neurons.shape() != populations[population].shape) {
      throw InputError(problem.chip, "the mapping is for another chip or network", "Map it again.");
    }
    const std::vector<Range> runs = neurons.runs();
    placed[population].insert(placed[population].end(), runs.begin(), runs.end());
  }
  for (const PopulationId id : populations.ids()) {
    check_cover(populations[id], std::move(placed[id]));
  }
  check_memory(problem, mapping);
}

std::string describe_bits(std::int64_t bits) {
  return format_quantity(static_cast<double>(bits) / 8, Dimension::memory);
}

}  // namespace spikeloom
