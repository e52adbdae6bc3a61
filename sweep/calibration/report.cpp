#include "sweep/calibration/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/text.hpp"
#include "report/json.hpp"
#include "report/table.hpp"
#include "sweep/calibration/detail/chip_file.hpp"
#include "sweep/calibration/detail/free_costs.hpp"

namespace spikeloom::calibration {
namespace {

constexpr int report_format_version = 1;

/// Of absolute relative errors.
struct ErrorSummary {
  double mean = 0;
  double worst = 0;
};

/// Over the measurements of the quantities that are `chosen`, if there are any.
std::optional<ErrorSummary> summarise_errors(const Calibration& calibration,
                                             const std::vector<Figures>& figures,
                                             const std::vector<std::size_t>& chosen) {
  ErrorSummary summary;
  double count = 0;
  for (std::size_t run = 0; run < figures.size(); ++run) {
    for (const auto& [quantity, measured] : calibration.runs[run].measurements) {
      if (std::ranges::count(chosen, quantity) > 0) {
        const double error = std::abs(figures[run][quantity] / measured - 1);
        summary.mean += (error - summary.mean) / ++count;
        summary.worst = std::max(summary.worst, error);
      }
    }
  }
  return count > 0 ? std::optional(summary) : std::nullopt;
}

std::vector<std::size_t> quantities_in(Dimension dimension) {
  std::vector<std::size_t> chosen;
  for (std::size_t quantity = 0; quantity < quantities.size(); ++quantity) {
    if (quantities[quantity].dimension == dimension) {
      chosen.push_back(quantity);
    }
  }
  return chosen;
}

/// An error in dynamic energy says nothing of leakage, so it is named as such.
std::string name_measured(const Calibration& calibration, Dimension dimension) {
  const auto has_total_energy = [](const MeasuredRun& run) {
    return run.measured(energy_index).has_value();
  };
  const bool is_dynamic =
      dimension == Dimension::energy && std::ranges::none_of(calibration.runs, has_total_energy);
  return is_dynamic ? "dynamic energy" : std::string(name_of(dimension));
}

std::string evidence_of(const Calibration& calibration, const Outcome& outcome) {
  const std::string basis = fmt::format("Fitted to {}, with {} of {}", calibration.source,
                                        format_count(calibration.runs.size(), "run"),
                                        format_count(calibration.groups().size(), "workload"));
  if (outcome.left_out.empty()) {
    std::vector<std::size_t> all(quantities.size());
    std::iota(all.begin(), all.end(), 0);
    const auto errors = summarise_errors(calibration, outcome.fitted, all);
    return fmt::format(
        "{}, and within {} of that. With no other workload to leave out, the fit is not tested.",
        basis, percent(errors.value_or(ErrorSummary{}).worst));
  }
  std::vector<std::string> parts;
  for (const Dimension dimension : {Dimension::time, Dimension::energy}) {
    if (const auto errors =
            summarise_errors(calibration, outcome.left_out, quantities_in(dimension))) {
      parts.push_back(fmt::format("in {} is {} on average and {} at worst",
                                  name_measured(calibration, dimension), percent(errors->mean),
                                  percent(errors->worst)));
    }
  }
  return fmt::format("{}. For a workload that is left out of the fit, the error {}.", basis,
                     join(parts, ", and "));
}

/// The changes to the chip that every run was fitted with.
std::vector<std::string> set_in_all_runs(const Calibration& calibration) {
  std::vector<std::string> common = calibration.runs.front().assignments;
  std::erase_if(common, [&](const std::string& assignment) {
    const auto lacks_it = [&](const MeasuredRun& run) {
      return std::ranges::count(run.assignments, assignment) == 0;
    };
    return !assignment.starts_with("chip") || std::ranges::any_of(calibration.runs, lacks_it);
  });
  return common;
}

std::string with_unit_suffix(const std::string& name, Dimension dimension) {
  const char unit = dimension == Dimension::energy ? 'j' : 'w';
  return fmt::format("{}_{}", name, dimension == Dimension::time ? 's' : unit);
}

std::string json_name(std::size_t quantity) {
  return with_unit_suffix(quantities[quantity].key, quantities[quantity].dimension);
}

struct StatusWords {
  const char* name;
  const char* remark;
};

StatusWords words_for(CostStatus status) {
  constexpr std::array<StatusWords, 5> words{{
      {"fitted", ""},
      {"zero", "ended at zero"},
      {"open", "trades against others"},
      {"hidden", "not calibrated: lowered until other times hid it"},
      {"no_effect", "not calibrated: no run depends on it"},
  }};
  return words.at(static_cast<std::size_t>(status));
}

Value describe_costs(const Calibration& calibration, const Outcome& outcome) {
  Value::List costs;
  for (std::size_t index = 0; index < outcome.unknowns.size(); ++index) {
    const FittedUnknown& fitted = outcome.unknowns[index];
    const Dimension dimension = calibration.unknowns[index].dimension;
    for (const FreeCost& cost : calibration.unknowns[index].costs) {
      const Value error = fitted.standard_error ? cost.ratio * *fitted.standard_error : Value();
      costs.emplace_back(
          Value::Map{{"key", cost.key},
                     {"status", words_for(fitted.status).name},
                     {with_unit_suffix("start", dimension), cost.start},
                     {with_unit_suffix("value", dimension), cost.ratio * fitted.value},
                     {with_unit_suffix("standard_error", dimension), error}});
    }
  }
  return costs;
}

Value describe_open_sets(const Calibration& calibration, const Outcome& outcome) {
  Value::List sets;
  for (const std::vector<std::size_t>& set : outcome.open_sets) {
    std::vector<std::string> keys;
    for (const std::size_t index : set) {
      std::ranges::transform(calibration.unknowns[index].costs, std::back_inserter(keys),
                             &FreeCost::key);
    }
    sets.emplace_back(keys);
  }
  return sets;
}

Value describe_runs(const Calibration& calibration, const Outcome& outcome) {
  Value::List rows;
  for (std::size_t index = 0; index < calibration.runs.size(); ++index) {
    const MeasuredRun& run = calibration.runs[index];
    for (const auto& [quantity, measured] : run.measurements) {
      const Value left_out = outcome.left_out.empty() ? Value() : outcome.left_out[index][quantity];
      rows.emplace_back(Value::Map{{"name", run.name},
                                   {"group", run.group},
                                   {"quantity", json_name(quantity)},
                                   {"measured", measured},
                                   {"fitted", outcome.fitted[index][quantity]},
                                   {"left_out", left_out}});
    }
  }
  return rows;
}

Value describe_errors(const Calibration& calibration, const Outcome& outcome) {
  const auto to_value = [](const std::optional<ErrorSummary>& errors) {
    return errors ? Value::Map{{"mean", errors->mean}, {"worst", errors->worst}} : Value();
  };
  Value::Map errors;
  for (std::size_t quantity = 0; quantity < quantities.size(); ++quantity) {
    if (const auto fitted = summarise_errors(calibration, outcome.fitted, {quantity})) {
      const auto left_out = summarise_errors(calibration, outcome.left_out, {quantity});
      errors.emplace_back(quantities[quantity].key, Value::Map{{"fitted", to_value(fitted)},
                                                               {"left_out", to_value(left_out)}});
    }
  }
  return errors;
}

std::string format_costs(const Calibration& calibration, const Outcome& outcome) {
  TextRows rows{{"Cost", "Start", "Fitted", "Standard error", ""}};
  for (std::size_t index = 0; index < outcome.unknowns.size(); ++index) {
    const FittedUnknown& fitted = outcome.unknowns[index];
    const Dimension dimension = calibration.unknowns[index].dimension;
    for (const FreeCost& cost : calibration.unknowns[index].costs) {
      const std::optional<double> error = fitted.standard_error;
      rows.push_back({cost.key, format_quantity(cost.start, dimension),
                      format_quantity(cost.ratio * fitted.value, dimension),
                      error ? format_quantity(cost.ratio * *error, dimension) : "-",
                      words_for(fitted.status).remark});
    }
  }
  std::string text = align(rows, "<>>><");
  for (const std::vector<std::size_t>& set : outcome.open_sets) {
    std::vector<std::string> names;
    names.reserve(set.size());
    for (const std::size_t index : set) {
      names.push_back(name_of_unknown(calibration.unknowns[index]));
    }
    text += fmt::format("\nThe runs cannot tell these costs apart: {}.\n", join(names, ", "));
  }
  return text;
}

std::string format_runs(const Calibration& calibration, const Outcome& outcome) {
  TextRows rows{{"Run", "Group", "Quantity", "Measured", "Fitted", "Error", "Left out", "Error"}};
  for (std::size_t index = 0; index < calibration.runs.size(); ++index) {
    const MeasuredRun& run = calibration.runs[index];
    for (const auto& [quantity, measured] : run.measurements) {
      const Dimension dimension = quantities[quantity].dimension;
      std::vector<std::string> row{run.name, run.group, quantities[quantity].key,
                                   format_quantity(measured, dimension)};
      for (const std::vector<Figures>* figures : {&outcome.fitted, &outcome.left_out}) {
        if (!figures->empty()) {
          const double value = (*figures)[index][quantity];
          row.push_back(format_quantity(value, dimension));
          row.push_back(fmt::format("{:+.1f}%", 100 * (value / measured - 1)));
        }
      }
      rows.push_back(std::move(row));
    }
  }
  rows.front().resize(rows.back().size());
  return align(rows, std::string_view("<<<>>>>>").substr(0, rows.back().size()));
}

std::string format_errors(const Calibration& calibration, const Outcome& outcome) {
  TextRows rows{{"Error", "Mean", "Worst", "Mean, left out", "Worst, left out"}};
  for (std::size_t quantity = 0; quantity < quantities.size(); ++quantity) {
    std::vector<std::string> row{quantities[quantity].key};
    for (const std::vector<Figures>* figures : {&outcome.fitted, &outcome.left_out}) {
      if (const auto errors = summarise_errors(calibration, *figures, {quantity})) {
        row.insert(row.end(), {percent(errors->mean), percent(errors->worst)});
      }
    }
    if (row.size() > 1) {
      rows.push_back(std::move(row));
    }
  }
  rows.front().resize(rows.back().size());
  return align(rows, std::string_view("<>>>>").substr(0, rows.back().size()));
}

}  // namespace

Value describe_outcome(const Calibration& calibration, const Outcome& outcome) {
  return Value::Map{{"format_version", report_format_version},
                    {"source", calibration.source},
                    {"evidence", evidence_of(calibration, outcome)},
                    {"costs", describe_costs(calibration, outcome)},
                    {"indistinguishable", describe_open_sets(calibration, outcome)},
                    {"runs", describe_runs(calibration, outcome)},
                    {"errors", describe_errors(calibration, outcome)},
                    {"warnings", outcome.warnings},
                    {"simulations", outcome.simulations}};
}

std::string format_outcome(const Calibration& calibration, const Outcome& outcome) {
  return fmt::format("{}\n{}\n{}\n{}\n", format_costs(calibration, outcome),
                     format_runs(calibration, outcome), format_errors(calibration, outcome),
                     evidence_of(calibration, outcome));
}

std::string format_chip(const Calibration& calibration, const Outcome& outcome,
                        const std::string& folder) {
  Document chip = outcome.chip;
  set_text(chip, "chip.standing.kind", "calibrated");
  set_text(chip, "chip.standing.evidence", evidence_of(calibration, outcome));
  if (const std::vector<std::string> given = set_in_all_runs(calibration); !given.empty()) {
    set_text(chip, "chip.standing.given", to_script_json(given));
  }
  return chip_file_text(std::move(chip), folder);
}

}  // namespace spikeloom::calibration
