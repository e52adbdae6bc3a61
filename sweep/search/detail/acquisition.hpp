#pragma once

#include <optional>
#include <vector>

#include "sweep/search/chooser.hpp"
#include "sweep/search/detail/surrogate.hpp"

namespace spikeloom::sweep {

/// What the models expect of a point that has not been tried.
struct Candidate {
  Place place;
  std::vector<Prediction> costs;
  // That it keeps all its margins, and that it is sound, as `Finding` defines them.
  double chance_of_margins = 1;
  double chance_of_sound = 1;
};

/// Models of one workload's costs and limits, and what they make an untried point worth.
class Acquisition {
 public:
  /// The arguments must outlive it.
  Acquisition(const std::vector<GridDimension>& dimensions, const std::vector<Finding>& findings,
              std::size_t workload);

  /// The best that are known, around which better ones are likely. It may be empty.
  std::vector<Place> elite() const;
  Candidate assess(const Place& place) const;

  /// Turns to another part of the front.
  void draw_weights(RandomStream& random);
  /// The expected improvement there, times the chance that the point is feasible.
  double worth(const Candidate& candidate) const;
  /// From 0 to 1: how much trying one of the two would tell of the other.
  double similarity(const Place& one, const Place& other) const;

 private:
  void model_costs(const std::vector<const Finding*>& known);
  void model_limits(const std::vector<const Finding*>& known);
  double scalarise(const std::vector<double>& costs) const;

  const std::vector<GridDimension>& dimensions_;
  /// The feasible findings, each with its costs on the models' scale, where the front spans 0 to 1.
  std::vector<std::pair<Place, std::vector<double>>> feasible_;
  std::vector<Surrogate> costs_;
  std::vector<Surrogate> margins_;
  std::optional<Surrogate> soundness_;

  std::vector<double> weights_;
  std::vector<std::vector<double>> errors_;  ///< Normal numbers, for each objective.
  double best_scalarised_ = 0;
  double caution_ = 1;
};

}  // namespace spikeloom::sweep
