#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "sweep/table.hpp"

namespace spikeloom::sweep {

/// Whether `one` is nowhere higher than `other`, and somewhere lower.
inline bool dominates(const std::vector<double>& one, const std::vector<double>& other) {
  return one != other && std::ranges::equal(one, other, std::less_equal{});
}

/// Marks the rows that break a constraint as not feasible, and says why in `violations`. It warns
/// of a constraint that no row meets.
void apply_constraints(Table& table, const std::vector<Constraint>& constraints);

/// Finds a front among the feasible rows of each workload. If an objective is an energy, the rows
/// of each chip with relative costs have a front of their own.
void mark_fronts(Table& table, const std::vector<Objective>& objectives);

}  // namespace spikeloom::sweep
