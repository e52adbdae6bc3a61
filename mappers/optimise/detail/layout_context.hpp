#pragma once

#include <limits>
#include <vector>

#include "mappers/optimise/detail/variation.hpp"
#include "mappers/optimise/detail/work_model.hpp"
#include "mappers/optimise/layer_groups.hpp"

namespace spikeloom::optimise {

/// Cores of one kind and clock, on which any work costs the same.
using CoreClass = Index<struct CoreClassTag>;

/// What all the layouts of one problem share.
struct LayoutContext {
  /// The problem and the activity must outlive it.
  LayoutContext(const MappingProblem& posed, const NetworkActivity& activity);

  const MappingProblem& problem;
  WorkModel work;
  Variation variation;
  std::vector<LayerGroup> groups;
  IndexedVector<PopulationId, std::size_t> group_of;
  IndexedVector<CoreClass, const Site*> classes;  ///< One core of each.
  IndexedVector<TileId, CoreClass> class_of;
  IndexedVector<CoreClass, Resources> limits;

  /// A layout whose slowest sample is forecast to take so long is taken to miss its deadline,
  /// because one like it has.
  double too_slow_s = std::numeric_limits<double>::infinity();
  /// All the effort that has gone into layouts, as `effort` counts it.
  double operations = 0;
};

}  // namespace spikeloom::optimise
