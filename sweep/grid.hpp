#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "sweep/axes.hpp"
#include "sweep/study.hpp"

namespace spikeloom::sweep {

/// A point of a grid, as the index of its value in each dimension.
using Place = std::vector<std::size_t>;

/// One way in which a study's points differ.
struct GridDimension {
  std::size_t size = 1;
  /// If the values are numbers, the rank of each, from 0 to 1. Empty if they are only names.
  std::vector<double> ranks{};

  /// From 0 to 1, between the values with these indices. All names are equally far apart.
  double distance(std::size_t one, std::size_t other) const {
    return ranks.empty() ? static_cast<double>(one != other) : std::abs(ranks[one] - ranks[other]);
  }
};

/// All the points of a study, without listing them.
struct Grid {
  std::vector<std::string> workloads;
  std::vector<std::string> chips;
  std::vector<Axis> axes;
  /// For each axis, the first of those that it is zipped with.
  std::vector<std::size_t> leaders;
  std::vector<std::uint64_t> seeds;
  Options options;
  std::vector<std::string> fixed;  ///< Assignments.
  std::int64_t samples = 0;        ///< How many a sweep draws from the axes. 0 for all.
  std::uint64_t sample_seed = 1;
  bool maps_once = false;
  Location where;

  /// The workload, the chip, each axis and the seed. An axis that follows another has one value.
  std::vector<GridDimension> dimensions() const;
  double size() const;
  /// Without its keys.
  Point point_at(const Place& place) const;
  /// With the first value of each of the chip's axes, but for those of its mapper.
  Place first_with_same_network(Place place) const;
  /// Where to look for what is wrong with a point: at the axis that `error` names, if any.
  Location locate(const InputError& error) const;
  /// Those of a sweep. Throws InputError if they are over a million.
  std::vector<Place> list_places() const;
};

/// A study without points, and its grid.
struct OpenStudy {
  Study study;
  Grid grid;
};

/// As `load_study`, but it neither lists nor validates the points.
OpenStudy open_study(const std::string& reference);

}  // namespace spikeloom::sweep
