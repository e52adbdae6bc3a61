#include "sweep/table.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/summary.hpp"
#include "sweep/columns.hpp"
#include "sweep/detail/idle_axes.hpp"
#include "sweep/first_release.hpp"
#include "sweep/free_axes.hpp"
#include "sweep/front.hpp"

namespace spikeloom::sweep {

namespace {

Value to_cell(const std::string& text) {
  const std::optional<double> number = parse_real(text);
  return number ? Value(*number) : Value(text);
}

std::string joined_list(const Outcome& outcome, const char* key, const char* separator) {
  const Value* list = outcome.status == "ok" ? outcome.summary.find(key) : nullptr;
  return list == nullptr ? "" : join(texts_in(*list), separator);
}

Value::Map cells_of(const Study& study, std::size_t index, const Outcome& outcome,
                    const std::string& file) {
  const Point& point = study.points[index];
  Value::Map cells{{"point", index},
                   {"chip", point.chip},
                   {"workload", point.workload},
                   {"seed", point.options.seed}};
  for (std::size_t axis = 0; axis < study.axes.size(); ++axis) {
    cells.emplace_back(study.axes[axis].find('.') == std::string::npos ? study.axes[axis] + ".*"
                                                                       : study.axes[axis],
                       to_cell(point.values[axis]));
  }
  cells.insert(cells.end(), {{"status", outcome.status},
                             {"pareto", false},
                             {"error", outcome.error},
                             {"summary", outcome.status == "ok" ? file : ""}});
  if (outcome.status == "ok") {
    std::ranges::move(figures_of(study, outcome.summary), std::back_inserter(cells));
  }
  return cells;
}

std::size_t find_column(const Table& table, const std::string& name) {
  return std::ranges::find(table.columns, name) - table.columns.begin();
}

template <typename Type>
const Type* find_cell(const Table& table, std::size_t row, const std::string& name) {
  const std::size_t column = find_column(table, name);
  return column < table.rows[row].size() ? std::get_if<Type>(&table.rows[row][column].content())
                                         : nullptr;
}

void check_named_columns(const Study& study, Table& table) {
  for (const auto& [name, where] : study.named_columns()) {
    if (find_column(table, name) < table.columns.size() || table.failures == table.rows.size()) {
      continue;
    }
    if (!is_energy_component(name)) {
      throw InputError(
          where,
          fmt::format("the results have no column {}. They are kept, so correct this and run again",
                      quote(name)),
          suggest(name, table.columns));
    }
    table.warnings.push_back(fmt::format("No point has {}, so it counts as zero.", quote(name)));
  }
}

void warn_of_unequal_models(Table& table) {
  std::map<std::string, std::size_t> first_of_workload;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (table.text(row, "not_modelled").empty()) {
      continue;
    }
    const std::size_t first =
        first_of_workload.try_emplace(table.text(row, "workload"), row).first->second;
    if (table.text(row, "chip") != table.text(first, "chip") &&
        table.text(row, "not_modelled") != table.text(first, "not_modelled")) {
      table.warnings.push_back(fmt::format(
          "The figures of {} and {} leave out different costs; see the column 'not_modelled'.",
          table.text(first, "chip"), table.text(row, "chip")));
      return;
    }
  }
}

void warn_of_infeasible_rows(Table& table) {
  std::vector<std::size_t> infeasible;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    if (table.flag(row, "feasible") == false) {
      infeasible.push_back(row);
    }
  }
  if (!infeasible.empty()) {
    table.warnings.push_back(
        fmt::format("{} of {} points are not feasible, and stay off the front. The column "
                    "'violations' says why, as for point {}: {}",
                    with_commas(infeasible.size()), with_commas(table.rows.size()),
                    infeasible.front(), table.text(infeasible.front(), "violations")));
  }
}

}  // namespace

Value& Table::at(std::size_t row, const std::string& column) {
  const std::size_t place = find_column(*this, column);
  if (place == columns.size()) {
    columns.push_back(column);
  }
  rows[row].resize(columns.size());
  return rows[row][place];
}

std::optional<double> Table::number(std::size_t row, const std::string& column) const {
  const std::size_t place = find_column(*this, column);
  const Value cell = place < columns.size() ? rows[row][place] : Value();
  if (const auto* written = std::get_if<std::string>(&cell.content())) {
    return is_setting(column) ? parse_any_quantity(*written) : std::nullopt;
  }
  // A chip spends nothing on a component that it lacks.
  const bool is_component = is_energy_component(column) && number(row, "energy_j");
  return is_component ? number_in(cell).value_or(0) : number_in(cell);
}

std::optional<bool> Table::flag(std::size_t row, const std::string& column) const {
  const bool* cell = find_cell<bool>(*this, row, column);
  return cell != nullptr ? std::optional(*cell) : std::nullopt;
}

std::string Table::text(std::size_t row, const std::string& column) const {
  const auto* cell = find_cell<std::string>(*this, row, column);
  return cell != nullptr ? *cell : "";
}

bool Table::is_feasible(std::size_t row) const {
  return text(row, "status") == "ok" && flag(row, "feasible").value_or(true);
}

std::vector<double> Table::costs(std::size_t row, const std::vector<Objective>& wanted) const {
  std::vector<double> found;
  for (const Objective& objective : wanted) {
    if (const std::optional<double> figure = number(row, objective.column)) {
      found.push_back(objective.maximises ? -*figure : *figure);
    }
  }
  return found;
}

std::string Table::csv(bool only_front) const {
  Csv table(columns);
  for (std::size_t i = 0; i < (only_front ? front.size() : rows.size()); ++i) {
    table.add_row(rows[only_front ? front[i] : i]);
  }
  return table.text();
}

Value Table::describe(const Study& study) const {
  const std::size_t stride = divide_up<std::size_t>(rows.size(), 20'000);
  const std::size_t pareto = find_column(*this, "pareto");
  Value::List shown;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (row % stride == 0 || rows[row][pareto].as<bool>()) {
      shown.emplace_back(rows[row]);
    }
  }
  const std::vector<std::string> axes(
      columns.begin() + 1,
      columns.begin() + static_cast<std::ptrdiff_t>(find_column(*this, "status")));
  return Value::Map{{"kind", "sweep"},      {"name", study.name}, {"points", rows.size()},
                    {"columns", columns},   {"axes", axes},       {"objectives", objectives},
                    {"warnings", warnings}, {"rows", shown}};
}

Table fill_table(const Study& study, const Store& store) {
  Table table;
  std::vector<std::pair<std::string, std::string>> remarks;
  std::size_t released = 0;
  IdleAxes idle_axes(study);
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    Point point = study.points[index];
    Outcome outcome = store.outcome(point);
    if (outcome.status == "missing" && !point.first_release_key.empty()) {
      point.key = point.first_release_key;
      outcome = store.outcome(point);
      released += outcome.status == "ok" ? 1 : 0;
    }
    table.failures += outcome.status == "ok" ? 0 : 1;
    table.rows.emplace_back();
    for (auto& [column, cell] : cells_of(study, index, outcome, Store::summary_file(point))) {
      table.at(index, column) = std::move(cell);
    }
    remarks.emplace_back(joined_list(outcome, "violations", " "),
                         joined_list(outcome, "not_modelled", "; "));
    if (outcome.status == "ok") {
      idle_axes.note(point, joined_list(outcome, "warnings", "\n"));
    }
  }
  table.warnings = idle_axes.warnings();
  // The long texts come last. Making their columns also gives every row its full length.
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    table.at(row, "feasible");
    table.at(row, "violations") = remarks[row].first;
    table.at(row, "not_modelled") = remarks[row].second;
  }
  if (released > 0) {
    table.warnings.push_back(fmt::format(
        "{} points have the results of release {}, whose costs did not follow sizes and which did "
        "not check feasibility. Without --collect, they run again.",
        with_commas(released), first_release));
  }
  return table;
}

Table make_table(const Study& study, const Store& store) {
  Table table = fill_table(study, store);
  check_named_columns(study, table);
  const std::vector<Objective> objectives = study.objectives_or_usual();
  std::ranges::transform(objectives, std::back_inserter(table.objectives), &Objective::column);
  apply_constraints(table, study.constraints);
  mark_fronts(table, objectives);
  warn_of_infeasible_rows(table);
  warn_of_unequal_models(table);
  if (!study.is_searched) {
    std::ranges::move(warn_of_free_axes(study, table, objectives),
                      std::back_inserter(table.warnings));
  }
  return table;
}

}  // namespace spikeloom::sweep
