// Whether a chip can run a mapping, be it from a mapper or from a file.

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "mappers/eligible_cores.hpp"
#include "mappers/mapping.hpp"
#include "mappers/pass_order.hpp"
#include "mappers/pinned_cores.hpp"

namespace spikeloom {
namespace {

void check_cover(const Population& population, std::vector<Range> runs, const Location& origin) {
  std::ranges::sort(runs, {}, &Range::begin);
  const std::int64_t size = population.is_stimulus() ? 0 : population.shape.size();
  runs.push_back({size, size});
  std::int64_t next = 0;
  for (const Range run : runs) {
    if (run.begin != next) {
      const std::int64_t neuron = std::min(run.begin, next);
      const Coord at = population.shape.coord(neuron);
      throw InputError(
          origin,
          fmt::format("the mapping places neuron {} of '{}' {} (channel {}, row {}, column {})",
                      neuron, population.name, run.begin < next ? "twice" : "nowhere", at.channel,
                      at.row, at.column),
          "Put every neuron in exactly one slice.");
    }
    next = run.end;
  }
}

void check_competitors(const Population& population, const NeuronSet& neurons,
                       const Location& origin) {
  if (population.model->traits().competes &&
      (!neurons.is_box() || neurons.bounds().channels != population.shape.box().channels)) {
    throw InputError(
        origin, fmt::format("the mapping parts neurons of '{}' that compete", population.name),
        "Cut it only by rows, as --mapper round-robin does, on cores that can hold a whole row.");
  }
}

/// A reduction has one node on a core, and a rule-addressed spike finds its core by a range.
void check_global_selections(const Network& network, const Mapping& mapping,
                             const Location& origin) {
  std::set<std::pair<PopulationId, TileId>> seen;
  for (const auto& [population, neurons, tile] : mapping) {
    if (network[population].model->traits().selects_globally &&
        (!neurons.is_box() || !seen.emplace(population, tile).second)) {
      throw InputError(
          origin,
          fmt::format("each core must hold one range of '{}', at most", network[population].name),
          "Map it with 'even' or 'sequential', and in one pass: leave chip.mapping.max_passes "
          "out.");
    }
  }
}

void check_limits(const Site& site, const Resources& used, const Location& origin) {
  for (const ResourceName& resource : hard_limits) {
    if (const std::int64_t over = used.*resource.amount - site.capacity->limits().*resource.amount;
        over > 0) {
      throw InputError(
          origin,
          fmt::format("the mapping needs {} more {} than core {} has", resource.describe(over),
                      resource.noun, describe(site.position)),
          "Cut the layers finer, as --mapper optimise does, or make the cores larger.");
    }
  }
}

void check_resources(const MappingProblem& problem, const Mapping& mapping,
                     const Location& origin) {
  const IndexedVector<TileId, Resources> used = resources_used(problem, mapping);
  std::int64_t shared = 0;
  std::int64_t cores = 0;
  for (const auto& [population, neurons, tile] : mapping) {
    shared += problem.site(tile).capacity->shared_bits_for(
        demand_of(problem.network, population, neurons));
  }
  for (const Site& site : problem.sites) {
    check_limits(site, used[site.tile], origin);
    shared += std::max<std::int64_t>(used[site.tile].memory_bits - site.capacity->memory_bits(), 0);
    cores += used[site.tile].slices > 0 ? 1 : 0;
  }
  if (shared > problem.shared_memory_bits) {
    throw InputError(problem.chip,
                     fmt::format("the cores keep {} in shared memory, which has {}: {} short",
                                 describe_bits(shared), describe_bits(problem.shared_memory_bits),
                                 describe_bits(shared - problem.shared_memory_bits)),
                     "Raise chip.shared_memory.capacity.");
  }
  if (const std::int64_t most = problem.settings.cores.value_or(cores); cores > most) {
    throw InputError(
        origin, fmt::format("the mapping uses {} cores, but chip.mapping.cores is {}", cores, most),
        "Raise that, or map with 'optimise'.");
  }
}

}  // namespace

void check_core_limits(const MappingProblem& problem, const Mapping& mapping,
                       const Location& origin) {
  const IndexedVector<TileId, Resources> used = resources_used(problem, mapping);
  for (const Site& site : problem.sites) {
    check_limits(site, used[site.tile], origin);
  }
}

void check_mapping(const MappingProblem& problem, const Mapping& mapping, const Location& origin) {
  const auto& populations = problem.network.populations();
  IndexedVector<PopulationId, std::vector<Range>> placed(populations.size());
  for (const auto& [population, neurons, tile] : mapping) {
    if (tile.value() >= problem.sites.size() || population.value() >= populations.size() ||
        neurons.shape() != populations[population].shape || populations[population].is_stimulus()) {
      throw InputError(origin, "the mapping is for another chip or network", "Map it again.");
    }
    check_eligible(problem, population, tile, origin);
    check_competitors(populations[population], neurons, origin);
    const std::vector<Range> runs = neurons.runs();
    placed[population].insert(placed[population].end(), runs.begin(), runs.end());
  }
  for (const PopulationId id : populations.ids()) {
    check_cover(populations[id], std::move(placed[id]), origin);
  }
  check_global_selections(problem.network, mapping, origin);
  check_passes(problem.network, mapping, origin);
  check_pinned_counts(problem, mapping, origin);
  check_resources(problem, mapping, origin);
}

}  // namespace spikeloom
