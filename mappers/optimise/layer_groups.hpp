#pragma once

#include <vector>

#include "mappers/mapping.hpp"

namespace spikeloom::optimise {

/// Layers that are cut alike and whose matching pieces share a core: those that talk position to
/// position, as Life's three do, or those that form one irregular graph.
struct LayerGroup {
  std::vector<PopulationId> layers;
  Shape shape;  ///< With the most channels of any layer.
  bool is_irregular = false;
  std::vector<TileId> homes;  ///< The cores that are eligible for all its layers.
  /// An eligible core of the commonest kind, on which its pieces are priced.
  const Site* typical = nullptr;
  bool competes = false;  ///< If so, a piece has all the channels of its positions.
};

/// The columns and rows of the mesh that some cores lie in.
struct Extent {
  Range columns;
  Range rows;
};

Extent extent_of(const MappingProblem& problem, const std::vector<TileId>& cores);

/// In the order of their first layers.
std::vector<LayerGroup> find_layer_groups(const MappingProblem& problem,
                                          const EligibleCores& eligible);

/// The slices of a layer group's layers within a box of its shape. Their tile is the typical one.
std::vector<Placement> slices_in(const LayerGroup& layer_group, const Box& box,
                                 const Network& network);

}  // namespace spikeloom::optimise
