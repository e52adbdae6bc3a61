#include "report/html/run_report.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include "report/html/detail/hardware_views.hpp"
#include "report/html/floor_plan.hpp"
#include "report/html/matrix_picture.hpp"
#include "report/html/page.hpp"

namespace spikeloom {

namespace {

/// The first few probed states, each over its first steps.
Value describe_states(const Results& results) {
  constexpr std::size_t most_curves = 8;
  std::map<std::tuple<PopulationId, std::int64_t, std::uint32_t>, std::vector<double>> curves;
  bool is_sample = false;
  for (const auto& [step, layer, variable, neuron, value] : results.readings) {
    const std::tuple key(layer, neuron, variable);
    const bool has_room = variable != Probe::spikes &&
                          (curves.contains(key) || curves.size() < most_curves) &&
                          curves[key].size() < 4 * most_plotted_samples;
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

/// The first samples of each column that is no category.
Value describe_samples(const Answer& answer) {
  Value::Map columns;
  for (const SampleColumn& column : answer.per_sample) {
    if (!column.is_category) {
      const auto count = std::min<std::ptrdiff_t>(std::ssize(column.values), most_plotted_samples);
      columns.emplace_back(column.name,
                           std::vector(column.values.begin(), column.values.begin() + count));
    }
  }
  return columns;
}

/// The samples by label and prediction. Null unless the answer has both, in few enough classes.
Value describe_confusion(const Answer& answer) {
  constexpr double most_classes = 40;
  std::vector<const std::vector<double>*> categories;
  for (const SampleColumn& column : answer.per_sample) {
    if (column.is_category) {
      categories.push_back(&column.values);
    }
  }
  if (categories.size() != 2) {
    return {};
  }
  const std::vector<double>& predictions = *categories[0];
  const std::vector<double>& labels = *categories[1];
  const double last = std::max(std::ranges::max(predictions), std::ranges::max(labels));
  if (last >= most_classes) {
    return {};
  }
  const auto side = static_cast<std::size_t>(last) + 1;
  std::vector counts(side, std::vector<std::uint64_t>(side));
  for (std::size_t i = 0; i < predictions.size(); ++i) {
    ++counts[static_cast<std::size_t>(labels[i])][static_cast<std::size_t>(predictions[i])];
  }
  return counts;
}

/// A byte for each weight, with 0 where there is no synapse.
Value describe_image(const WeightImage& image) {
  float least = std::numeric_limits<float>::infinity();
  float most = -least;
  for (const float weight : image.weights) {
    least = std::fmin(least, weight);
    most = std::fmax(most, weight);
  }
  std::vector<std::uint8_t> bytes(image.weights.size());
  std::ranges::transform(image.weights, bytes.begin(), [=](float weight) {
    const double level = std::isnan(weight) ? 0 : 1 + 254 * ratio(weight - least, most - least);
    return static_cast<std::uint8_t>(std::lround(level));
  });
  return Value::Map{{"name", image.name},
                    {"rows", image.rows},
                    {"columns", image.columns},
                    {"targets", std::ssize(bytes) / (image.rows * image.columns)},
                    {"is_sample", image.is_sample},
                    {"least", least},
                    {"most", most},
                    {"bytes", to_base64(bytes)}};
}

Value describe_weights(const Answer& answer) {
  Value::List images;
  for (const std::function<WeightImage()>& draw : answer.weight_images) {
    const WeightImage image = draw();
    if (!std::ranges::all_of(image.weights, [](float weight) { return std::isnan(weight); })) {
      images.push_back(describe_image(image));
    }
  }
  return images;
}

/// The page shows no long list of the result, and should not carry one.
Value without_long_lists(Value summary) {
  Value::Map result = summary.at("result").as<Value::Map>();
  std::erase_if(result, [](const auto& entry) {
    return std::holds_alternative<Value::List>(entry.second.content()) &&
           entry.first != "rate_by_epoch" && entry.first != "objective_by_iteration";
  });
  summary["result"] = result;
  return summary;
}

}  // namespace

std::string make_run_report(const Chip& chip, const Network& network, const Results& results,
                            const Value& summary, const SpikeSample& sample) {
  Value data = Value::Map{{"kind", "run"},
                          {"summary", without_long_lists(summary)},
                          {"headline", results.answer.headline},
                          {"noun", results.answer.sample_noun},
                          {"layers", describe_layers(network)},
                          {"matrix", describe_matrix(network)},
                          {"raster", sample.describe_raster()},
                          {"board", sample.describe_board()},
                          {"selections", sample.describe_selections()},
                          {"states", describe_states(results)},
                          {"samples", describe_samples(results.answer)},
                          {"confusion", describe_confusion(results.answer)},
                          {"weights", describe_weights(results.answer)}};
  data["hardware"] =
      results.hardware ? describe_hardware_views(chip, results, *results.hardware) : Value();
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
