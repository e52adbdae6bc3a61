#include "mappers/optimise/detail/useful_cores.hpp"

#include <algorithm>
#include <optional>

#include "mappers/eligible_cores.hpp"
#include "mappers/optimise/cuts.hpp"

namespace spikeloom::optimise {
namespace {

bool are_all_cores_alike(const MappingProblem& problem) {
  const Site& first = problem.sites.front();
  return problem.settings.pins.empty() &&
         std::ranges::all_of(problem.sites, [&](const Site& site) { return site.is_like(first); });
}

/// Of the best cuts, by their own estimate. Nothing if they do not fit with room to spare.
std::optional<double> latency_on(const MappingProblem& problem, const NetworkActivity& activity,
                                 std::int64_t cores) {
  constexpr double loose_fill = 0.8;
  const std::vector<LayerGroup> groups =
      find_layer_groups(problem, narrow_eligible_cores(problem, cores));
  double seconds = 0;
  double room = 0;
  for (const Cut& cut : CutChooser(problem, activity, groups).choose(1)) {
    seconds += cut.seconds;
    room += cut.cores();
  }
  if (room > loose_fill * static_cast<double>(cores)) {
    return std::nullopt;
  }
  return seconds;
}

}  // namespace

MappingProblem on_useful_cores(const MappingProblem& problem) {
  // A search ends a few percent from the best, by chance. More cores must promise more than that.
  constexpr double clear_gain = 0.94;
  constexpr std::int64_t first_side = 8;
  const std::int64_t all = count_cores(problem.homes);
  MappingProblem narrowed = problem;
  if (problem.settings.objective != Objective::latency || problem.settings.effort == 0 ||
      all <= first_side * first_side || !are_all_cores_alike(problem)) {
    return narrowed;
  }
  const NetworkActivity activity = problem.activity();
  std::int64_t useful = 0;
  std::int64_t cores = 0;
  std::optional<double> least;
  for (std::int64_t side = first_side; cores < all && (!least || cores < 4 * useful);
       side += side / 8) {
    cores = std::min(side * side, all);
    const std::optional<double> seconds = latency_on(problem, activity, cores);
    if (!least || !seconds || *seconds < clear_gain * *least) {
      useful = cores;
      least = seconds;
    }
  }
  narrowed.homes = narrow_eligible_cores(problem, useful);
  return narrowed;
}

}  // namespace spikeloom::optimise
