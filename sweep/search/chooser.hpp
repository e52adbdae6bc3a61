#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "base/random.hpp"
#include "sweep/grid.hpp"

namespace spikeloom::sweep {

/// What a search knows of a point that it has tried.
struct Finding {
  Place place;
  /// The objectives, with the signs that make lower better. Empty unless it has run and has all.
  std::vector<double> costs;
  /// For each constraint with a direction, how far inside its limit it is. Below 0 it is outside.
  std::vector<std::optional<double>> margins;
  /// Whether it has run, and nothing but those margins stands against it.
  bool is_sound = false;
  bool is_feasible = false;
};

/// Chooses which points of a grid to try, by Bayesian optimisation. The same seed and the same
/// findings give the same choices. See docs/search.md.
class PointChooser {
 public:
  /// The first dimension is the workload. Each of its values has a front of its own.
  PointChooser(std::vector<GridDimension> dimensions, std::uint64_t seed);

  /// Up to `count` that it has not chosen before. They are fewer only if the grid has no more.
  /// `findings` are of all the earlier ones.
  std::vector<Place> choose(const std::vector<Finding>& findings, std::size_t count);

  /// So many are spread over the grid before any model is used.
  std::size_t opening_size() const;

 private:
  std::optional<Place> choose_spread_out();
  std::vector<Place> choose_by_models(const std::vector<Finding>& findings, std::size_t count);
  std::optional<Place> draw_untried();
  std::set<Place> list_candidates(const std::vector<Place>& parents);
  Place mutate(Place place);

  std::vector<GridDimension> dimensions_;
  RandomStream random_;
  std::set<Place> chosen_;
};

}  // namespace spikeloom::sweep
