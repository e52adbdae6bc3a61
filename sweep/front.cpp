#include "sweep/front.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "report/summary.hpp"

namespace spikeloom::sweep {
namespace {

/// A row, and its objectives with the signs that make lower better.
using RankedRow = std::pair<std::vector<double>, std::size_t>;

bool has_joules(const Table& table) {
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (table.flag(row, "energy_is_relative") == false) {
      return true;
    }
  }
  return false;
}

/// With its unit. An axis's value stays as it was written.
std::string describe_figure(const Table& table, std::size_t row, const std::string& column) {
  if (std::string written = table.text(row, column); !written.empty()) {
    return written;
  }
  const bool is_relative = holds_energy(column) && table.flag(row, "energy_is_relative") == true;
  return format_quantity(table.number(row, column).value_or(0),
                         is_relative ? Dimension::none : dimension_of(column));
}

/// Empty if the row meets it.
std::string describe_breach(const Table& table, std::size_t row, const Constraint& constraint,
                            bool is_in_joules) {
  const std::optional<double> figure = table.number(row, constraint.column);
  if (!figure) {
    return fmt::format("It has no figure for the constraint {}.", constraint.text);
  }
  if (is_in_joules && table.flag(row, "energy_is_relative") == true) {
    return fmt::format("Its relative energy cannot be held to the constraint {}.", constraint.text);
  }
  if (constraint.is_met_by(*figure)) {
    return "";
  }
  return fmt::format("With {}, it breaks the constraint {}.",
                     describe_figure(table, row, constraint.column), constraint.text);
}

/// It names the point that comes nearest.
void warn_if_never_met(Table& table, const Constraint& constraint) {
  std::optional<std::pair<double, std::size_t>> nearest;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    const std::optional<double> figure = table.number(row, constraint.column);
    if (!figure || table.text(row, "status") != "ok") {
      continue;
    }
    if (constraint.is_met_by(*figure)) {
      return;
    }
    const std::pair gap{std::abs(*figure - constraint.limit), row};
    nearest = std::min(nearest.value_or(gap), gap);
  }
  if (nearest) {
    table.warnings.push_back(fmt::format(
        "No point meets the constraint {} ({}). Point {} comes nearest, with {}. Loosen it, or "
        "widen the axes.",
        constraint.text, constraint.where.text(), nearest->second,
        describe_figure(table, nearest->second, constraint.column)));
  }
}

// In lexical order, a row can be beaten only by one before it, and then also by one of the front.
void mark_front(Table& table, std::vector<RankedRow>& ranked) {
  std::ranges::sort(ranked);
  std::vector<const std::vector<double>*> front;
  for (const RankedRow& entry : ranked) {
    const auto beats_it = [&](const std::vector<double>* other) {
      return dominates(*other, entry.first);
    };
    if (std::ranges::none_of(front, beats_it)) {
      front.push_back(&entry.first);
      table.front.push_back(entry.second);
      table.at(entry.second, "pareto") = true;
    }
  }
}

}  // namespace

void apply_constraints(Table& table, const std::vector<Constraint>& constraints) {
  for (const Constraint& constraint : constraints) {
    const bool is_in_joules =
        holds_energy(constraint.column) && (constraint.has_unit || has_joules(table));
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      if (table.text(row, "status") != "ok") {
        continue;
      }
      const std::string breach = describe_breach(table, row, constraint, is_in_joules);
      const std::string before = table.text(row, "violations");
      table.at(row, "feasible") = table.is_feasible(row) && breach.empty();
      table.at(row, "violations") =
          fmt::format("{}{}{}", before, before.empty() || breach.empty() ? "" : " ", breach);
    }
    warn_if_never_met(table, constraint);
  }
}

void mark_fronts(Table& table, const std::vector<Objective>& objectives) {
  const bool ranks_energy = std::ranges::any_of(objectives, holds_energy, &Objective::column);
  // By workload, and by the chip whose units they are in. Joules have no chip.
  std::map<std::pair<std::string, std::string>, std::vector<RankedRow>> groups;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    std::vector<double> costs = table.costs(row, objectives);
    if (table.is_feasible(row) && costs.size() == objectives.size()) {
      const bool has_own_units = ranks_energy && table.flag(row, "energy_is_relative") == true;
      groups[{table.text(row, "workload"), has_own_units ? table.text(row, "chip") : ""}]
          .emplace_back(std::move(costs), row);
    }
  }
  for (auto& [group, ranked] : groups) {
    mark_front(table, ranked);
  }
  table.front_count = groups.size();
}

}  // namespace spikeloom::sweep
