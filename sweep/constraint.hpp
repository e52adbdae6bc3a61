#pragma once

#include <string>

#include "base/settings/node.hpp"

namespace spikeloom::sweep {

/// A limit on one column, such as "worst_latency_s <= 40 ms".
struct Constraint {
  std::string text;  ///< As it was written.
  std::string column;
  /// Where a figure may lie against the limit.
  bool allows_less = false;
  bool allows_equal = false;
  bool allows_more = false;
  double limit = 0;
  bool has_unit = false;
  Location where;

  bool is_met_by(double figure) const;
};

/// Whether a column is an axis or another setting, whose name does not say what it measures.
bool is_setting(const std::string& column);

/// Throws InputError unless it is a column, a comparison and a number.
Constraint read_constraint(const Node& node);

}  // namespace spikeloom::sweep
