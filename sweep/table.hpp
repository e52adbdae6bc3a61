#pragma once

#include <string>
#include <vector>
#include "sweep/store.hpp"

namespace spikeloom::sweep {

/// A row for each point. It holds nothing that differs between two runs of a study.
struct Table {
  std::vector<std::string> columns;
  std::vector<Value::List> rows;
  std::vector<std::string> objectives;
  /// The rows that no other beats in all objectives.
  std::vector<std::size_t> front;
  std::size_t failures = 0;

  std::string csv(bool only_front) const;
  /// For the sweep's report, with at most 20,000 rows.
  Value describe(const Study& study) const;
};

/// Throws InputError for an objective that is no column of numbers.
Table make_table(const Study& study, const Store& store);

}  // namespace spikeloom::sweep
