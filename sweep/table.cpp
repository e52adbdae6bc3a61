#include "sweep/table.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "report/csv.hpp"
#include "report/summary.hpp"

namespace spikeloom::sweep {

namespace {

/// The single values at and below one key of a summary.
bool fits_a_cell(const Value::Map::value_type& entry) {
  return !std::holds_alternative<Value::List>(entry.second.content());
}

Value to_cell(const std::string& text) {
  const std::optional<double> number = parse_real(text);
  return number ? Value(*number) : Value(text);
}

Value::Map cells_of(const Study& study, std::size_t index, const Outcome& outcome) {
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
  cells.insert(cells.end(),
               {{"status", outcome.status},
                {"pareto", false},
                {"error", outcome.error},
                {"summary", outcome.status == "ok" ? Store::summary_file(point) : ""}});
  for (const char* key : {"energy_j", "latency_s", "duration_s", "area_m2", "samples", "cores_used",
                          "assumed_energy_share", "result", "counts", "energy_by_component_j",
                          "published_estimate", "spike_digest"}) {
    if (const Value* value = outcome.summary.find(key);
        value != nullptr && !std::holds_alternative<std::monostate>(value->content())) {
      std::ranges::copy_if(value->flattened(key), std::back_inserter(cells), fits_a_cell);
    }
  }
  if (const Value* warnings = outcome.summary.find("warnings")) {
    cells.emplace_back("warnings", warnings->as<Value::List>().size());
  }
  return cells;
}

std::size_t find_column(const Table& table, const std::string& name) {
  return std::ranges::find(table.columns, name) - table.columns.begin();
}

/// For each row that has all the objectives, their costs. Lower is better.
std::vector<std::pair<std::vector<double>, std::size_t>> list_costs(
    const Table& table, const std::vector<Objective>& objectives) {
  std::vector<std::pair<std::vector<double>, std::size_t>> costs;
  for (std::size_t row = 0; row < table.rows.size(); ++row) {
    std::vector<double> own;
    for (const Objective& objective : objectives) {
      const std::size_t column = find_column(table, objective.column);
      if (const std::optional<double> number =
              column < table.columns.size() ? number_in(table.rows[row][column]) : std::nullopt) {
        own.push_back(objective.maximises ? -*number : *number);
      }
    }
    if (own.size() == objectives.size() &&
        table.rows[row][find_column(table, "status")].as<std::string>() == "ok") {
      costs.emplace_back(std::move(own), row);
    }
  }
  return costs;
}

// In lexical order, a row can be beaten only by one before it, and then also by one of the front.
void mark_front(Table& table, const std::vector<Objective>& objectives) {
  auto costs = list_costs(table, objectives);
  std::ranges::sort(costs);
  std::vector<const std::vector<double>*> front;
  for (const auto& entry : costs) {
    const auto beats_it = [&](const std::vector<double>* other) {
      return *other != entry.first && std::ranges::equal(*other, entry.first, std::less_equal{});
    };
    if (std::ranges::none_of(front, beats_it)) {
      front.push_back(&entry.first);
      table.front.push_back(entry.second);
      table.rows[entry.second][find_column(table, "pareto")] = true;
    }
  }
}

}  // namespace

std::string Table::csv(bool only_front) const {
  Csv text(columns);
  for (std::size_t i = 0; i < (only_front ? front.size() : rows.size()); ++i) {
    text.add_row(rows[only_front ? front[i] : i]);
  }
  return text.text();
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
  return Value::Map{{"kind", "sweep"},    {"name", study.name}, {"points", rows.size()},
                    {"columns", columns}, {"axes", axes},       {"objectives", objectives},
                    {"rows", shown}};
}

Table make_table(const Study& study, const Store& store) {
  Table table;
  std::map<std::string, std::size_t> places;
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    const Outcome outcome = store.outcome(study.points[index]);
    table.failures += outcome.status == "ok" ? 0 : 1;
    Value::List& row = table.rows.emplace_back();
    for (auto& [column, cell] : cells_of(study, index, outcome)) {
      if (places.try_emplace(column, places.size()).second) {
        table.columns.push_back(column);
      }
      row.resize(places.size());
      row[places[column]] = std::move(cell);
    }
  }
  for (Value::List& row : table.rows) {
    row.resize(places.size());
  }
  for (const Objective& objective : study.objectives) {
    if (!places.contains(objective.column) && table.failures < table.rows.size()) {
      throw InputError(
          objective.where,
          fmt::format("the results have no column {}. They are kept, so correct this and run again",
                      quote(objective.column)),
          suggest(objective.column, table.columns));
    }
  }
  const std::vector<Objective> objectives =
      study.objectives.empty() ? std::vector<Objective>{{"energy_j"}, {"latency_s"}, {"area_m2"}}
                               : study.objectives;
  std::ranges::transform(objectives, std::back_inserter(table.objectives), &Objective::column);
  mark_front(table, objectives);
  return table;
}

}  // namespace spikeloom::sweep
