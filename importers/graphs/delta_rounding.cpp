// The steps of a delta network, and what rounding to them does.

#include <algorithm>
#include <cmath>
#include "importers/graphs/delta_builder.hpp"
#include "importers/graphs/detail/delta_neurons.hpp"

namespace spikeloom::graphs {

namespace {

// A power of two leaves the next layer's weights exact when they are multiplied by it.
double step_for(double largest, std::int64_t bits) {
  const double exponent = largest > 0 ? std::ceil(std::log2(largest)) : 0;
  return std::exp2(std::max(exponent, -40.0) - static_cast<double>(bits - 1));
}

double calibrated_step(std::span<const std::vector<double>> samples,
                       const Quantisation& quantisation) {
  // A spike has 24 bits, and a value may change by twice its magnitude.
  constexpr std::int64_t outlier_bits = 22;
  const std::size_t outliers = std::min(quantisation.outliers, samples.size());
  const double step =
      step_for(peak_of(samples.first(samples.size() - outliers)), quantisation.bits);
  const double outlier = peak_of(samples.last(outliers));
  return outlier > 0 ? std::max(step, step_for(outlier, outlier_bits)) : step;
}

/// `steps` has one for all channels, or one for each.
void round_to_steps(std::vector<double>& values, const std::vector<double>& steps) {
  const std::size_t sharing = values.size() / steps.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double step = steps[i / sharing];
    values[i] = round_to_even(values[i] / step) * step;
  }
}

/// A maximum is no further off than the worst value of its channel.
std::vector<double> errors_of_maxima(std::span<const double> pooled, Shape shape) {
  const std::size_t plane = pooled.size() / shape.channels;
  std::vector<double> errors;
  for (std::int64_t channel = 0; plane > 0 && channel < shape.channels; ++channel) {
    errors.insert(errors.end(), shape.positions(),
                  std::ranges::max(pooled.subspan(channel * plane, plane)));
  }
  return errors;
}

}  // namespace

/// Nothing if it is left to calibration.
std::optional<double> DeltaBuilder::take_step_for(const std::string& name) {
  if (const auto given = quantisation_.steps.find(name); given != quantisation_.steps.end()) {
    return given->second;
  }
  has_taken_common_step_ |= quantisation_.step.has_value();
  has_calibrated_ |= !quantisation_.step;
  return quantisation_.step;
}

std::vector<double> DeltaBuilder::choose_steps(const Layer& layer) const {
  const auto& [given, kept_from, exact, channel_peaks] = layer.rule;
  if (kept_from) {
    return {unit(*kept_from)};
  }
  if (given) {
    return {*given};
  }
  // A saturated sigmoid may be almost 0 in calibration, and 1 later.
  const double range = range_of(layer.function);
  const double shared = std::max(calibrated_step(layer.samples, quantisation_),
                                 std::isfinite(range) ? range / (1 << 22) : 0);
  if (exact && *exact >= shared) {
    return {*exact};
  }
  std::vector<double> steps = channel_peaks;
  for (double& step : steps) {
    step = step > 0 ? std::min(step_for(step, quantisation_.bits), shared) : shared;
  }
  return steps.empty() ? std::vector{shared} : steps;
}

DeltaBuilder::State DeltaBuilder::evaluate(std::vector<std::vector<double>> inputs,
                                           std::size_t rounded) const {
  State state;
  const auto values_of = [&state](PopulationId source) {
    return std::span<const double>(state[source]);
  };
  for (const PopulationId id : layers_.ids()) {
    const Layer& layer = layers_[id];
    state.add(id.value() < inputs.size()
                  ? std::move(inputs[id.value()])
                  : layer.function.evaluate(layer.input.evaluate(values_of)));
    if (id.value() < rounded) {
      round_to_steps(state[id], units(id));
    }
  }
  return state;
}

std::vector<double> DeltaBuilder::input_errors(PopulationId id) const {
  const Layer& layer = layers_[id];
  const bool is_exact =
      layer.function.own_step || (!layer.rule.given && layer.rule.exact == unit(id));
  const std::size_t sharing = shape_of(id).size() / units(id).size();
  std::vector<double> errors;
  for (const double step : units(id)) {
    errors.insert(errors.end(), sharing, is_exact ? 0 : step / 2);
  }
  return errors;
}

/// Those without a bound are empty.
std::vector<double> DeltaBuilder::layer_errors(PopulationId id, const State& errors) const {
  const Layer& layer = layers_[id];
  if (layer.is_maximum && layer.rule.kept_from) {
    return errors_of_maxima(errors[*layer.rule.kept_from], shape_of(id));
  }
  const auto is_unbounded = [&errors](const Term& term) { return errors[term.source].empty(); };
  if (std::ranges::any_of(layer.input.terms, is_unbounded)) {
    return {};
  }
  std::vector<double> own = layer.input.bound(
      [&errors](PopulationId source) { return std::span<const double>(errors[source]); });
  const NeuronFunction& function = layer.function;
  const double range = range_of(function);
  const double step = layer.rule.kept_from ? 0 : unit(id);
  for (double& error : own) {
    const double carried = error > 0 ? std::min(function.steepest * error, range) : 0;
    // A model's own rounding can turn the least difference, even float32's, into a whole step.
    error = carried + (function.own_step ? step : step / 2);
  }
  return are_finite(own) ? own : std::vector<double>{};
}

IndexedVector<PopulationId, double> DeltaBuilder::error_bounds() const {
  State errors;
  IndexedVector<PopulationId, double> bounds;
  for (const PopulationId id : layers_.ids()) {
    errors.add(layers_[id].input.size() == 0 ? input_errors(id) : layer_errors(id, errors));
    bounds.add(errors[id].empty() ? NeuronFunction::unbounded : std::ranges::max(errors[id]));
  }
  return bounds;
}

double DeltaBuilder::error_bound(PopulationId population) const {
  return error_bounds()[population];
}

}  // namespace spikeloom::graphs
