#include "sweep/detail/front_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/text.hpp"
#include "report/figures.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"

namespace spikeloom::sweep {
namespace {

/// The names of a point's settings, with its values as the study has written them.
using WrittenSettings = std::vector<std::pair<std::string, std::string>>;

/// Its axes, after its chip, workload and seed where the study has several.
WrittenSettings varied_settings(const Study& study, const Point& point) {
  WrittenSettings settings;
  const auto add_if_several = [&](const char* name, const auto& text_of) {
    const std::string own = text_of(point);
    if (std::ranges::any_of(study.points,
                            [&](const Point& other) { return text_of(other) != own; })) {
      settings.emplace_back(name, own);
    }
  };
  add_if_several("chip", [](const Point& each) { return each.chip; });
  add_if_several("workload", [](const Point& each) { return each.workload; });
  add_if_several("seed", [](const Point& each) { return std::to_string(each.options.seed); });
  for (std::size_t axis = 0; axis < study.axes.size(); ++axis) {
    settings.emplace_back(study.axes[axis], point.values[axis]);
  }
  return settings;
}

std::string format_objective(const Table& table, std::size_t row, const std::string& column) {
  const std::size_t place = std::ranges::find(table.columns, column) - table.columns.begin();
  // A count keeps all its digits. A component that the chip lacks has no cell, but counts as zero.
  const bool has_cell = place < table.columns.size() && number_in(table.rows[row][place]);
  const Value figure = has_cell ? table.rows[row][place] : table.number(row, column).value_or(0);
  return format_figure(column, figure, table.flag(row, "energy_is_relative") == true);
}

}  // namespace

std::string format_front(const Study& study, const Table& table, const std::string& file) {
  constexpr std::size_t most_rows = 12;
  if (table.front.empty()) {
    return "";
  }
  std::vector<std::string> headings{"point"};
  std::string alignment = ">";
  for (const auto& [name, value] : varied_settings(study, study.points.front())) {
    headings.push_back(name);
    alignment += '<';
  }
  std::vector<std::string> objectives = table.objectives;
  std::erase_if(objectives,
                [&](const std::string& name) { return std::ranges::count(headings, name) > 0; });
  headings.insert(headings.end(), objectives.begin(), objectives.end());
  alignment.append(objectives.size(), '>');

  TextRows rows{headings};
  const std::size_t shown = std::min(table.front.size(), most_rows);
  for (const std::size_t row : std::span(table.front).first(shown)) {
    std::vector<std::string> cells{std::to_string(row)};
    for (const auto& [name, value] : varied_settings(study, study.points[row])) {
      cells.push_back(format_plain(value));
    }
    for (const std::string& objective : objectives) {
      cells.push_back(format_objective(table, row, objective));
    }
    rows.push_back(std::move(cells));
  }
  std::string text = align(rows, alignment);
  if (const std::size_t more = table.front.size() - shown; more > 0) {
    text += fmt::format("{} more {} in {}.\n", with_commas(more), more == 1 ? "is" : "are", file);
  }
  return text;
}

}  // namespace spikeloom::sweep
