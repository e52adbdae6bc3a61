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
  /// The feasible rows that no other of their workload beats in all objectives.
  std::vector<std::size_t> front;
  std::size_t failures = 0;
  std::size_t front_count = 0;
  std::vector<std::string> warnings;

  /// A cell, in a column that is added if it is new.
  Value& at(std::size_t row, const std::string& column);
  // Each is empty unless the cell is of that type.
  std::optional<double> number(std::size_t row, const std::string& column) const;
  std::optional<bool> flag(std::size_t row, const std::string& column) const;
  std::string text(std::size_t row, const std::string& column) const;
  /// Whether it has run, and breaks no limit and no constraint.
  bool is_feasible(std::size_t row) const;
  /// Those of the objectives that it has, with the signs that make lower better.
  std::vector<double> costs(std::size_t row, const std::vector<Objective>& wanted) const;

  std::string csv(bool only_front) const;
  /// For the sweep's report, with at most 20,000 rows.
  Value describe(const Study& study) const;
};

/// The points' own figures, before constraints and fronts.
Table fill_table(const Study& study, const Store& store);

/// Throws InputError for an objective or a constraint that is no column of numbers.
Table make_table(const Study& study, const Store& store);

}  // namespace spikeloom::sweep
