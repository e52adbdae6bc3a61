#pragma once

#include <string>
#include <vector>
#include "base/random.hpp"
#include "base/settings/node.hpp"

namespace spikeloom::sweep {

inline constexpr std::size_t most_points = 1'000'000;

/// A key and the values that it takes, each as the value of an assignment.
struct Axis {
  std::string key;
  std::vector<std::string> values;
  Location where;
};

/// Reads keys with a list or a range each.
std::vector<Axis> read_axes(const Node& section);

/// Keys with one value each, as assignments.
std::vector<std::string> read_assignments(const Node& section);

/// For each axis, the first of those in its group of `zipped`. Throws InputError if those are
/// wrong.
std::vector<std::size_t> find_leaders(const std::vector<Axis>& axes,
                                      const std::vector<std::vector<Node>>& zipped);

/// For each point, the index of its value on each axis. Axes with the same leader move together.
/// With `samples` above 0, that many points are drawn from the grid.
std::vector<std::vector<std::size_t>> combine_led(const std::vector<Axis>& axes,
                                                  const std::vector<std::size_t>& leaders,
                                                  std::size_t samples, RandomStream random);

}  // namespace spikeloom::sweep
