#include "sweep/columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "arch/load.hpp"
#include "base/log.hpp"
#include "base/text.hpp"
#include "report/summary.hpp"

namespace spikeloom::sweep {
namespace {

/// These come first and in this order, for scripts that pick columns by their place.
constexpr std::array leading_figures{"energy_j",
                                     "latency_s",
                                     "duration_s",
                                     "area_m2",
                                     "samples",
                                     "cores_used",
                                     "assumed_energy_share",
                                     "result",
                                     "counts",
                                     "energy_by_component_j",
                                     "published_estimate",
                                     "spike_digest"};

constexpr const char* component_prefix = "energy_by_component_j.";

template <typename... Types>
bool holds_any(const Value& value) {
  return (std::holds_alternative<Types>(value.content()) || ...);
}

bool is_named_by(const Study& study, const std::string& column) {
  return std::ranges::count(study.named_columns(), column, &NamedColumn::name) > 0;
}

/// The numbers that any run of the study's timing level may have, whatever its workload.
std::set<std::string> usual_numbers(const Study& study) {
  Results results;
  const bool has_hardware = study.points.front().options.timing != Timing::none;
  if (has_hardware) {
    results.hardware = {
        .published = PublishedEstimate{}, .faults = {}, .voltage_v = 1, .wear_out_s = 1};
    results.answer.per_sample.emplace_back();
    results.ideal = {.answer = results.answer};
  }
  std::set<std::string> names(study.axes.begin(), study.axes.end());
  names.insert({"point", "seed", "warnings"});
  for (const auto& [key, value] : summarise(results, {}).flattened()) {
    if (number_in(value) || key.starts_with("faults.")) {
      names.insert(key);
    }
  }
  return names;
}

bool is_of_result(const std::string& name) {
  return name.starts_with("result.") || name.starts_with("ideal.result.");
}

/// As much of a point's summary as it takes to tell whether it will have `wanted`.
Value preview(const Point& point, const Store& store, const std::string& wanted) {
  if (Outcome outcome = store.outcome(point); outcome.status == "ok" && is_of_result(wanted)) {
    return Value::Map{{"result", outcome.summary.at("result")}};
  }
  const Chip chip = load_chip(point.chip, point.assignments);
  const Workload workload = load_workload(point.workload, point.assignments);
  if (is_of_result(wanted)) {
    const Results alone =
        simulate(chip, workload, {.timing = Timing::none, .seed = point.options.seed});
    return Value::Map{{"result", alone.answer.result}};
  }
  Value summary = Value::Map{
      {"provenance", Value::Map{{"chip", chip.settings}, {"workload", workload.settings}}}};
  if (is_energy_component(wanted) && point.options.timing != Timing::none) {
    for (const std::string& component : list_components(
             chip, workload, point.mapped_as ? point.mapped_as->options : point.options)) {
      summary[component_prefix + component] = 0.0;
    }
  }
  return summary;
}

/// What is null without hardware may be a number on a chip with faults.
void add_names(const Value& summary, std::set<std::string>& names) {
  for (const auto& [key, value] : summary.flattened()) {
    if (holds_any<std::monostate, std::int64_t, double>(value)) {
      names.insert({key, key.starts_with("result.") ? "ideal." + key : key});
    }
  }
}

/// Adds the numbers that depend on a point's chip or workload, until `wanted` is among them.
/// Returns false if it has given up before it had seen all that could differ.
bool add_own_numbers(const Study& study, const Store& store, const std::string& wanted,
                     std::set<std::string>& names) {
  constexpr std::size_t most_previews = 32;
  std::set<std::string> seen;
  for (const Point& point : study.points) {
    if (names.contains(wanted) ||
        !seen.insert(is_of_result(wanted) ? point.workload_id() : point.key).second) {
      continue;
    }
    // Only a point's own process can be held to the timeout.
    if (seen.size() > most_previews || (study.timeout_s && is_of_result(wanted))) {
      return false;
    }
    log::detail(fmt::format("looking for {} in {} on {}", wanted, point.workload, point.chip));
    try {
      add_names(preview(point, store, wanted), names);
    } catch (const std::exception& /*failure*/) {
      return false;  // The point's own run will record it.
    }
  }
  return true;
}

}  // namespace

Value::Map figures_of(const Study& study, const Value& summary) {
  Value::Map cells;
  for (const char* key : leading_figures) {
    if (const Value* value = summary.find(key);
        value != nullptr && !holds_any<std::monostate>(*value)) {
      std::ranges::copy_if(value->flattened(key), std::back_inserter(cells),
                           [](const auto& entry) { return !holds_any<Value::List>(entry.second); });
    }
  }
  if (const Value* warnings = summary.find("warnings")) {
    cells.emplace_back("warnings", warnings->as<Value::List>().size());
  }
  for (const auto& [key, value] : summary.flattened()) {
    const std::string_view group = split(key, '.').front();
    const bool is_on_request =
        group == "host" || group == "provenance" || group == "format_version";
    const bool is_new = std::ranges::count(leading_figures, group) == 0;
    if (is_new && holds_any<bool, std::int64_t, double>(value) &&
        (!is_on_request || is_named_by(study, key))) {
      cells.emplace_back(key, value);
    }
  }
  return cells;
}

bool is_energy_component(const std::string& column) {
  return column.starts_with(component_prefix);
}

void check_columns(const Study& study, const Store& store) {
  std::set<std::string> names = usual_numbers(study);
  for (const auto& [name, where] : study.named_columns()) {
    const bool is_points_own =
        is_of_result(name) || is_energy_component(name) || name.starts_with("provenance.");
    // The layers on a chip are known only once the network is mapped.
    if (name.starts_with("latency_by_layer_s.")) {
      continue;
    }
    if ((is_points_own && !add_own_numbers(study, store, name, names)) || names.contains(name)) {
      continue;
    }
    throw InputError(
        where,
        fmt::format("the results will have no column of numbers called {}, so no point has run",
                    quote(name)),
        suggest(name, {names.begin(), names.end()}));
  }
}

}  // namespace spikeloom::sweep
