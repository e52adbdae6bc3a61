#include "sweep/constraint.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "base/units.hpp"
#include "report/summary.hpp"

namespace spikeloom::sweep {
namespace {

struct Comparison {
  std::string_view sign;
  bool less;
  bool equal;
  bool more;
};

// Each comes before any other that is a part of it.
constexpr std::array<Comparison, 9> comparisons{{{"<=", true, true, false},
                                                 {"≤", true, true, false},
                                                 {">=", false, true, true},
                                                 {"≥", false, true, true},
                                                 {"==", false, true, false},
                                                 {"!=", true, false, true},
                                                 {"<", true, false, false},
                                                 {">", false, false, true},
                                                 {"=", false, true, false}}};

void read_limit(std::string_view text, Constraint& constraint) {
  const Dimension dimension = dimension_of(constraint.column);
  const std::optional<double> plain = parse_real(text);
  const std::optional<double> with_unit =
      is_setting(constraint.column) ? parse_any_quantity(text) : parse_quantity(text, dimension);
  const std::optional<double> limit = plain ? plain : with_unit;
  if (!limit && dimension == Dimension::none && parse_any_quantity(text)) {
    throw InputError(
        constraint.where,
        fmt::format("{} has a unit, but {} has none", quote(text), quote(constraint.column)),
        "Remove the unit, or name a column that ends in one, such as latency_s or energy_j.");
  }
  if (!limit) {
    throw InputError(constraint.where,
                     fmt::format("{} is no limit for {}", quote(text), quote(constraint.column)),
                     fmt::format("Write one number in the column's SI unit, or like {}.",
                                 examples_of(dimension)));
  }
  constraint.limit = *limit;
  constraint.has_unit = !plain;
}

}  // namespace

bool is_setting(const std::string& column) {
  return column.starts_with("chip.") || column.starts_with("workload.");
}

bool Constraint::is_met_by(double figure) const {
  if (figure == limit) {
    return allows_equal;
  }
  return figure < limit ? allows_less : allows_more;
}

Constraint read_constraint(const Node& node) {
  const std::string_view text = node.text;
  const auto* found = std::ranges::find_if(comparisons, [text](const Comparison& comparison) {
    return text.find(comparison.sign) != std::string_view::npos;
  });
  if (found == comparisons.end()) {
    throw InputError(node.where, fmt::format("the constraint {} compares nothing", quote(text)),
                     "Write it like 'worst_latency_s <= 40 ms', with <, <=, >, >=, == or !=.");
  }
  const std::size_t at = text.find(found->sign);
  Constraint constraint{.text = node.text,
                        .column = std::string(trim(text.substr(0, at))),
                        .allows_less = found->less,
                        .allows_equal = found->equal,
                        .allows_more = found->more,
                        .where = node.where};
  read_limit(trim(text.substr(at + found->sign.size())), constraint);
  return constraint;
}

}  // namespace spikeloom::sweep
