#pragma once

#include <vector>

#include "mappers/optimise/layer_groups.hpp"

namespace spikeloom::optimise {

/// A way to cut a layer group into equal boxes, and what that is expected to cost for one sample.
struct Cut {
  /// How many pieces there are along each axis.
  Shape grid;
  double piece_seconds = 0;
  double piece_operations = 0;
  /// What it adds to the time of a sample.
  double seconds = 0;
  double joules = 0;
  /// How much of a core one piece takes.
  double piece_share = 0;

  double cores() const { return piece_share * static_cast<double>(grid.size()); }
  /// The piece at one place of the grid.
  Box piece(const Shape& shape, Coord place) const;
};

/// Prices the ways to cut each layer group once, and then chooses among them.
class CutChooser {
 public:
  CutChooser(const MappingProblem& problem, const NetworkActivity& activity,
             const std::vector<LayerGroup>& layer_groups);

  /// For each layer group, the best cut for the objective, such that all of them together take at
  /// most `fill` of their eligible cores. Where that cannot be, the cuts that take least.
  std::vector<Cut> choose(double fill) const;
  /// All that it chooses from, for one layer group.
  const std::vector<Cut>& options(std::size_t layer_group) const { return options_[layer_group]; }

 private:
  std::vector<Cut> choose_at(double watts, double fill) const;
  bool fit(const std::vector<Cut>& cuts, double fill) const;

  const MappingProblem& problem_;
  const std::vector<LayerGroup>& layer_groups_;
  std::vector<std::vector<Cut>> options_;
};

}  // namespace spikeloom::optimise
