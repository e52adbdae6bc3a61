#include "mappers/optimise/detail/starts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/registry.hpp"
#include "mappers/detail/effort.hpp"
#include "mappers/soft_limits.hpp"

namespace spikeloom::optimise {

std::string Start::describe() const {
  return mapper +
         (objective ? " for " + objective_names()[static_cast<std::size_t>(*objective)] : "") +
         (cores ? fmt::format(" on {} cores", *cores) : "") +
         (like != nullptr ? " on cores like " + spikeloom::describe(like->position) : "");
}

std::optional<Mapping> Start::draft(const MappingProblem& problem) const {
  MappingSettings settings = problem.settings;
  settings.effort = 0;
  settings.objective = objective.value_or(settings.objective);
  settings.cores = cores ? cores : settings.cores;
  MappingProblem varied = problem.with(settings);
  const auto is_unlike = [&](TileId tile) {
    return like != nullptr && !problem.site(tile).is_like(*like);
  };
  for (std::vector<TileId>& eligible : varied.homes) {
    if (!std::ranges::all_of(eligible, is_unlike)) {
      std::erase_if(eligible, is_unlike);
    }
  }
  try {
    return draft_mapping(varied, *Registry<Mapper>::make(mapper));
  } catch (const InputError& /*no_room*/) {
    return std::nullopt;
  }
}

double Start::effort(const MappingProblem& problem, std::size_t slices) const {
  constexpr double placing_a_slice = 10'000;
  // Each slice's sources are listed to place it, to check its room and to route to it.
  constexpr double listings = 3;
  const std::vector<PopulationId> layers = problem.layers();
  const double share = ratio(layers.size(), slices);
  double each = placing_a_slice;
  for (const PopulationId layer : layers) {
    each +=
        listings * ratio(effort::of_listing_sources(problem.network, layer, share), layers.size());
  }
  const double traffic = mapper == "optimise" ? effort::of_neurons(problem.network) : 0;
  return traffic + each * static_cast<double>(slices);
}

std::vector<Start> list_starts(const LayoutContext& context, std::size_t cores) {
  std::vector<Start> starts;
  for (const Site* site : context.classes) {
    if (context.classes.size() > 1) {
      starts.push_back({.mapper = "optimise", .like = site});
    }
  }
  // These are squares around the host, and so the same on every mesh that holds them.
  for (std::int64_t side = 1; std::cmp_less(side * side, cores); side *= 2) {
    for (const std::int64_t count : {side * side, side * side * 9 / 4}) {
      if (std::cmp_less(count, cores)) {
        starts.push_back({"optimise", count});
      }
    }
  }
  for (const Objective other : {Objective::latency, Objective::energy}) {
    if (context.problem.settings.objective != other) {
      starts.push_back({.mapper = "optimise", .objective = other});
    }
  }
  // The simple mappers would not keep to a grain.
  if (context.problem.settings.least_work() == 0) {
    for (const char* mapper :
         {"sequential", "round-robin", "layer-per-core", "feature-maps", "random", "even"}) {
      starts.push_back({mapper});
    }
  }
  return starts;
}

}  // namespace spikeloom::optimise
