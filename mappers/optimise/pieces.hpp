#pragma once

#include <vector>

#include "mappers/optimise/cuts.hpp"

namespace spikeloom::optimise {

struct Point {
  double x = 0;
  double y = 0;
};

/// Slices of one layer group that stay together on one core.
struct Piece {
  std::size_t stack = 0;  ///< The number of its layer group.
  std::vector<Placement> slices;
  /// Its expected work for one sample.
  double seconds = 0;
  /// Where it lies among its layer group's pieces. Irregular pieces have no place of their own.
  Point place;
};

/// Cuts regular layer groups into boxes, and irregular ones through METIS.
std::vector<Piece> make_pieces(const MappingProblem& problem, const NetworkActivity& activity,
                               const std::vector<LayerGroup>& layer_groups,
                               const std::vector<Cut>& cuts);

}  // namespace spikeloom::optimise
