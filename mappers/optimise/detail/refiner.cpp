#include "mappers/optimise/detail/refiner.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "mappers/eligible_cores.hpp"

namespace spikeloom::optimise {
namespace {

constexpr double making_a_move = 2'500;

/// The cores that a layout uses, and as many again of each class around the host.
std::vector<TileId> cores_to_work_on(const LayoutContext& context, const Layout& layout) {
  std::set<TileId> cores;
  for (std::size_t group = 0; group < context.groups.size(); ++group) {
    cores.insert(layout.cores(group).begin(), layout.cores(group).end());
  }
  const MappingProblem& problem = context.problem;
  const std::size_t each =
      problem.settings.objective == Objective::cores ? 0 : 2 * cores.size() + 2;
  std::vector<TileId> all;
  all.reserve(problem.sites.size());
  for (const Site& site : problem.sites) {
    all.push_back(site.tile);
  }
  sort_from_host(all, problem.topology);
  IndexedVector<CoreClass, std::size_t> seen(context.classes.size());
  for (const TileId core : all) {
    if (seen[context.class_of[core]]++ < each &&
        std::ssize(cores) < problem.settings.cores.value_or(unlimited)) {
      cores.insert(core);
    }
  }
  return {cores.begin(), cores.end()};
}

}  // namespace

Refiner::Refiner(LayoutContext& context, Forecaster& forecaster, const CutChooser& chooser,
                 Layout start, std::uint64_t stream)
    : context_(context),
      forecaster_(forecaster),
      best_(std::move(start)),
      best_forecast_(forecaster.forecast(best_)),
      random_(RandomStream(context.problem.seed, "refining").branch(stream)),
      moves_(context, chooser, cores_to_work_on(context, best_), random_.branch(0)) {}

void Refiner::refine(double operations, double moves_per_piece) {
  constexpr double first_tolerance = 0.002;
  constexpr double first_recut_share = 0.8;
  double pieces = 0;
  for (std::size_t group = 0; group < context_.groups.size(); ++group) {
    pieces += static_cast<double>(best_.piece_count(group) + 1);
  }
  const double started = context_.operations;
  Layout current = best_;
  Forecast now = best_forecast_;
  for (double tried = 0, left = 1; left > 0; ++tried) {
    Layout next = current;
    const Aim aim = moves_.aim(next);
    // Whole new cuts would undo the fine work, so they come early.
    const bool has_moved = random_.chance(first_recut_share * left * left)
                               ? moves_.recut(next, aim.group, now)
                               : moves_.adjust(next, aim);
    const Forecast then = has_moved ? forecaster_.forecast(next) : Forecast{.fits = false};
    const double tolerance = -first_tolerance * left * left * std::log1p(-random_.fraction());
    if (then.fits && then.score < now.score.times(1 + tolerance)) {
      current = std::move(next);
      now = then;
    }
    if (now.score < best_forecast_.score) {
      best_ = current;
      best_forecast_ = now;
    }
    context_.operations += making_a_move;
    left = 1 - std::max((context_.operations - started) / operations,
                        tried / (moves_per_piece * pieces));
  }
}

/// A piece is picked as often as it lies on the path.
Aim Refiner::aim_at(const Layout& layout, const std::vector<PathShare>& path) {
  const PathShare* picked = &path.front();
  double total = 0;
  for (const PathShare& share : path) {
    total += share.seconds;
    picked = random_.fraction() * total < share.seconds ? &share : picked;
  }
  // The time to take a spike in is counted for its own layer, and not for the one that it goes to.
  std::vector<PopulationId> layers = context_.problem.network.targets_of(picked->layer);
  if (!context_.problem.network[picked->layer].is_stimulus()) {
    layers.push_back(picked->layer);
  }
  std::vector<Aim> aims;
  for (const PopulationId layer : layers) {
    const std::vector<TileId>& cores = layout.cores(context_.group_of[layer]);
    if (const auto found = std::ranges::find(cores, picked->core); found != cores.end()) {
      aims.push_back({context_.group_of[layer], static_cast<std::size_t>(found - cores.begin())});
    }
  }
  return aims.empty() ? moves_.aim(layout) : aims[random_.below(aims.size())];
}

std::optional<Layout> Refiner::relieve(const Layout& layout, const std::vector<PathShare>& path) {
  const Aim aim = aim_at(layout, path);
  constexpr int alternatives = 6;
  const Forecast now = forecaster_.forecast(layout);
  const bool recuts = random_.chance(0.5);
  std::optional<Layout> best;
  Score least;
  for (int alternative = 0; alternative < alternatives; ++alternative) {
    Layout next = layout;
    if (!(recuts ? moves_.recut(next, aim.group, now) : moves_.adjust(next, aim))) {
      continue;
    }
    const Forecast then = forecaster_.forecast(next);
    if (then.fits && then.score != now.score && (!best || then.score < least)) {
      best = std::move(next);
      least = then.score;
    }
  }
  return best;
}

}  // namespace spikeloom::optimise
