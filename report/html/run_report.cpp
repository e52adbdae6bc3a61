#include "report/html/run_report.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "report/html/floor_plan.hpp"
#include "report/html/matrix_picture.hpp"
#include "report/html/page.hpp"

namespace spikeloom {

namespace {

constexpr std::size_t most_points = 5000;

Value describe_layers(const Network& network) {
  Value::List layers;
  for (const Population& layer : network.populations()) {
    layers.emplace_back(Value::Map{{"name", layer.name}, {"size", layer.shape.size()}});
  }
  return layers;
}

Value describe_costs(const HardwareResults& hardware) {
  Value::List costs;
  for (const auto& [charge, count, joules] : hardware.energy) {
    if (count > 0) {
      costs.emplace_back(Value::Map{{"component", charge.component},
                                    {"item", charge.item},
                                    {"count", count},
                                    {"cost", charge.cost.value},
                                    {"is_leakage", charge.basis == Charge::Basis::per_second},
                                    {"energy_j", joules},
                                    {"source", charge.cost.source},
                                    {"is_scaled", charge.cost.value != charge.cost.as_written()},
                                    {"is_assumed", charge.cost.assumed()}});
    }
  }
  return costs;
}

Value describe_latencies(const std::vector<double>& latencies) {
  const auto [least, most] = std::ranges::minmax(latencies);
  std::vector<std::uint64_t> counts(
      most - least > 1e-6 * most ? std::min<std::size_t>(24, latencies.size()) : 1);
  for (const double latency : latencies) {
    ++counts[std::min(static_cast<std::size_t>(ratio(latency - least, most - least) *
                                               static_cast<double>(counts.size())),
                      counts.size() - 1)];
  }
  return Value::Map{{"least_s", least}, {"most_s", most}, {"counts", counts}};
}

/// The first few probed states, each over its first steps.
Value describe_states(const Results& results) {
  constexpr std::size_t most_curves = 8;
  std::map<std::tuple<PopulationId, std::int64_t, std::uint32_t>, std::vector<double>> curves;
  bool is_sample = false;
  for (const auto& [step, layer, variable, neuron, value] : results.readings) {
    const std::tuple key(layer, neuron, variable);
    const bool has_room = variable != Probe::spikes &&
                          (curves.contains(key) || curves.size() < most_curves) &&
                          curves[key].size() < 4 * most_points;
    if (has_room) {
      curves[key].insert(curves[key].end(), {static_cast<double>(step), value});
    }
    is_sample |= variable != Probe::spikes && !has_room;
  }
  Value::List described;
  for (const auto& [key, points] : curves) {
    const LayerResult& layer = results.layers[std::get<0>(key)];
    described.emplace_back(
        Value::Map{{"name", fmt::format("{} {}: {}", layer.name, std::get<1>(key),
                                        layer.state_names[std::get<2>(key) - 1])},
                   {"points", points}});
  }
  return Value::Map{{"curves", described}, {"is_sample", is_sample}};
}

Value describe_samples(const Answer& answer, Value& confusion) {
  constexpr double most_classes = 40;
  Value::Map columns;
  std::vector<const std::vector<double>*> classes;
  for (const SampleColumn& column : answer.per_sample) {
    if (column.is_category) {
      classes.push_back(&column.values);
    } else {
      columns.emplace_back(
          column.name,
          std::vector(column.values.begin(),
                      column.values.begin() +
                          std::min<std::ptrdiff_t>(std::ssize(column.values), most_points)));
    }
  }
  if (const double last = classes.size() == 2 ? std::max(std::ranges::max(*classes[0]),
                                                         std::ranges::max(*classes[1]))
                                              : most_classes;
      last < most_classes) {
    const auto side = static_cast<std::size_t>(last) + 1;
    std::vector counts(side, std::vector<std::uint64_t>(side));
    for (std::size_t i = 0; i < classes[0]->size(); ++i) {
      ++counts[static_cast<std::size_t>((*classes[1])[i])]
              [static_cast<std::size_t>((*classes[0])[i])];
    }
    confusion = counts;
  }
  return columns;
}

/// The page shows no long list of the result, and should not carry one.
Value without_long_lists(Value summary) {
  Value::Map result = summary.at("result").as<Value::Map>();
  std::erase_if(result, [](const auto& entry) {
    return std::holds_alternative<Value::List>(entry.second.content()) &&
           entry.first != "rate_by_epoch";
  });
  summary["result"] = result;
  return summary;
}

}  // namespace

std::string make_run_report(const Chip& chip, const Network& network, const Results& results,
                            const Value& summary, const SpikeSample& sample) {
  Value confusion;
  Value data = Value::Map{{"kind", "run"},
                          {"summary", without_long_lists(summary)},
                          {"headline", results.answer.headline},
                          {"noun", results.answer.sample_noun},
                          {"layers", describe_layers(network)},
                          {"matrix", describe_matrix(network)},
                          {"raster", sample.describe_raster()},
                          {"board", sample.describe_board()},
                          {"states", describe_states(results)},
                          {"samples", describe_samples(results.answer, confusion)}};
  data["confusion"] = confusion;
  if (results.hardware) {
    Value::List by_layer;
    for (const LayerResult& layer : results.layers) {
      by_layer.emplace_back(Value::List{layer.name, layer.energy_j});
    }
    data["energy_by_layer"] = by_layer;
    data["costs"] = describe_costs(*results.hardware);
    data["latencies"] = describe_latencies(results.hardware->latencies_s);
    data["floor"] = describe_floor(chip, results.hardware->cores, &*results.hardware);
  }
  return make_page(fmt::format("{} {}", results.provenance.workload_name,
                               results.hardware ? "on " + chip.name : "without hardware"),
                   std::move(data));
}

std::string make_plan_report(const Chip& chip, const Workload& workload, const Plan& plan) {
  return make_page(fmt::format("{} mapped on {}", workload.name, chip.name),
                   Value::Map{{"kind", "plan"},
                              {"layers", describe_layers(workload.network)},
                              {"matrix", describe_matrix(workload.network)},
                              {"floor", describe_floor(chip, plan.describe_cores(), nullptr)}});
}

}  // namespace spikeloom
