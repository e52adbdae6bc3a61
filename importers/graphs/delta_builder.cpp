#include "importers/graphs/delta_builder.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "importers/graphs/detail/delta_neurons.hpp"

namespace spikeloom::graphs {

namespace {

bool are_finite(const std::vector<double>& values) {
  return std::ranges::all_of(values, [](double value) { return std::isfinite(value); });
}

double peak_of(std::span<const std::vector<double>> samples) {
  double largest = 0;
  for (const std::vector<double>& sample : samples) {
    for (const double value : sample) {
      largest = std::max(largest, std::abs(value));
    }
  }
  return largest;
}

// A power of two leaves the next layer's weights exact when they are multiplied by it.
double step_for(double largest, std::int64_t bits) {
  const double exponent = largest > 0 ? std::ceil(std::log2(largest)) : 0;
  return std::exp2(std::max(exponent, -40.0) - static_cast<double>(bits - 1));
}

Signal weighted_sum(const Signal& first, double weight, const Signal& second, double other_weight) {
  Signal sum{first.extents, {}, std::vector<double>(first.size())};
  sum.add(first, weight);
  sum.add(second, other_weight);
  return sum;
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

double DeltaBuilder::calibrate(const std::vector<std::vector<double>>& samples) const {
  // A spike has 24 bits, and a value may change by twice its magnitude.
  constexpr std::int64_t outlier_bits = 22;
  const std::span all(samples);
  const std::size_t outliers = std::min(quantisation_.outliers, all.size());
  const double step = step_for(peak_of(all.first(all.size() - outliers)), quantisation_.bits);
  const double outlier = peak_of(all.last(outliers));
  return outlier > 0 ? std::max(step, step_for(outlier, outlier_bits)) : step;
}

Signal DeltaBuilder::add_input(const Extents& extents, std::vector<std::vector<double>> samples,
                               std::optional<double> exact_step) {
  return add_named_input({"input", extents, std::move(samples), exact_step});
}

Signal DeltaBuilder::add_named_input(DeltaInput input) {
  check(std::ranges::all_of(input.samples, are_finite), "its activations are infinite");
  const Shape shape = to_shape(input.extents);
  const std::optional<double> given = input.own_step ? input.own_step : take_step_for(input.name);
  const double chosen = calibrate(input.samples);
  const bool is_whole = !given && input.exact_step && *input.exact_step >= chosen;
  std::vector<double> steps{given.value_or(is_whole ? input.exact_step.value_or(1) : chosen)};
  if (!given && !is_whole && !input.channel_peaks.empty()) {
    steps.clear();
    for (const double peak : input.channel_peaks) {
      steps.push_back(peak > 0 ? std::min(step_for(peak, quantisation_.bits), chosen) : chosen);
    }
  }

  Layer layer{.samples = std::move(input.samples), .error = std::vector<double>(shape.size())};
  for (std::int64_t i = 0; !is_whole && !input.own_step && i < shape.size(); ++i) {
    layer.error[i] = steps[i / (shape.size() / std::ssize(steps))] / 2;
  }
  layers_.add(std::move(layer));
  const PopulationId id =
      add({.name = input.name, .shape = shape, .graded = true, .peak = graded_peak}, 1);
  set_units(id, std::move(steps));
  return Signal::of(id, input.extents);
}

std::vector<std::vector<double>> DeltaBuilder::follow(const Signal& signal) const {
  std::vector<std::vector<double>> samples(layers_[PopulationId(0)].samples.size());
  for (std::size_t sample = 0; sample < samples.size(); ++sample) {
    samples[sample] = signal.evaluate(
        [&](PopulationId source) { return std::span<const double>(followed(source, sample)); });
  }
  return samples;
}

DeltaBuilder::State DeltaBuilder::evaluate(std::vector<std::vector<double>> inputs) const {
  State state;
  for (std::vector<double>& input : inputs) {
    state.add(std::move(input));
  }
  while (state.size() < layers_.size()) {
    const Layer& layer = layers_[PopulationId(state.size())];
    state.add(layer.function.evaluate(layer.input.evaluate(
        [&state](PopulationId source) { return std::span<const double>(state[source]); })));
  }
  return state;
}

std::vector<double> DeltaBuilder::carry_error(const Layer& layer, double step) const {
  const auto is_unbounded = [this](const Term& term) { return layers_[term.source].error.empty(); };
  if (std::ranges::any_of(layer.input.terms, is_unbounded)) {
    return {};
  }
  std::vector<double> errors = layer.input.bound(
      [this](PopulationId source) { return std::span<const double>(layers_[source].error); });
  const NeuronFunction& function = layer.function;
  const double range = range_of(function);
  for (double& error : errors) {
    const double carried = error > 0 ? std::min(function.steepest * error, range) : 0;
    // The model's own rounding is no error, but it can turn a small one into a whole step.
    const double own_rounding = error > 0 ? step : 0;
    error = carried + (function.own_step ? own_rounding : step / 2);
  }
  return are_finite(errors) ? errors : std::vector<double>{};
}

/// A projection stays a rule only between the shapes that it was made for.
Shape DeltaBuilder::shape_for(const Signal& signal) {
  for (const Term& term : signal.terms) {
    if (term.form == Term::Form::convolution) {
      return term.geometry.target;
    }
  }
  const auto copy = std::ranges::find(signal.terms, Term::Form::diagonal, &Term::form);
  return copy == signal.terms.end() ? to_shape(signal.extents) : network()[copy->source].shape;
}

PopulationId DeltaBuilder::add_layer(const std::string& name, const Signal& input,
                                     const NeuronFunction& function,
                                     std::optional<double> exact_step) {
  Layer layer{.input = input,
              .function = function,
              .samples = follow(input),
              .is_never_negative =
                  function.shipped == Activation::relu || function.shipped == Activation::sigmoid};
  for (std::vector<double>& sample : layer.samples) {
    sample = function.evaluate(std::move(sample));
  }
  check(are_finite(input.bias) && std::ranges::all_of(layer.samples, are_finite),
        "its activations are infinite or no numbers",
        "Check that the samples are scaled as they were in training.");
  const std::optional<double> fixed = exact_step ? exact_step : function.own_step;
  const std::optional<double> given = fixed ? fixed : take_step_for(name);
  const double step = given ? *given : calibrate(layer.samples);
  layer.error = carry_error(layer, exact_step ? 0 : step);

  const PopulationId id =
      add(delta_population(name, shape_for(input), function, input.bias, step), step);
  layers_.add(std::move(layer));
  feed(id, input);
  return id;
}

/// Values that only change places need not be rounded again.
std::optional<double> DeltaBuilder::step_kept_by(const Signal& signal) const {
  if (signal.terms.size() != 1 || signal.has_bias()) {
    return std::nullopt;
  }
  const Term& term = signal.terms.front();
  const bool only_moves =
      term.form == Term::Form::sparse && units(term.source).size() == 1 &&
      std::ranges::count(term.weights, 1.0) == std::ssize(term.weights) &&
      std::ranges::adjacent_find(term.links, {}, &Link::target) == term.links.end();
  return only_moves ? std::optional(unit(term.source)) : std::nullopt;
}

PopulationId DeltaBuilder::add_relay(const std::string& name, const Signal& signal) {
  return add_layer(name, signal, NeuronFunction::of(Activation::linear), step_kept_by(signal));
}

Signal DeltaBuilder::activate(const Signal& input, Activation activation) {
  return apply(node(), input, NeuronFunction::of(activation));
}

Signal DeltaBuilder::apply(const std::string& name, const Signal& input,
                           const NeuronFunction& function) {
  return Signal::of(add_layer(name, input, function), input.extents);
}

// A neuron has one sum, so a product is the difference of two squares: ab = s^2 - d^2, where s and
// d are half the sum and half the difference. Factors of like size lose the fewest digits by that.
Signal DeltaBuilder::product(const Signal& first, const Signal& second) {
  const double imbalance = ratio(peak_of(follow(second)), peak_of(follow(first)));
  const double balance =
      std::isnormal(imbalance) ? std::exp2(std::round(std::log2(imbalance) / 2)) : 1;
  const NeuronFunction square{.formula = Formula::sum() * Formula::sum()};
  Signal result =
      apply(node() + " sum", weighted_sum(first, balance / 2, second, 0.5 / balance), square);
  result.add(apply(node() + " difference", weighted_sum(first, balance / 2, second, -0.5 / balance),
                   square),
             -1);
  return result;
}

PopulationId DeltaBuilder::population_for(const Signal& signal) {
  // A scale that a later node undoes may leave its last digit behind.
  const auto is_one = [](double weight) { return std::abs(weight - 1) < 1e-15; };
  const Term& first = signal.terms.front();
  const bool is_plain =
      signal.terms.size() == 1 && !signal.has_bias() && first.form == Term::Form::diagonal &&
      std::ranges::all_of(first.weights, is_one) && !network()[first.source].is_stimulus();
  return is_plain ? first.source : add_relay(node(), signal);
}

Signal DeltaBuilder::lay_out(Signal signal) {
  const Shape shape = to_shape(signal.extents);
  const auto slides_elsewhere = [shape](const Term& term) {
    return term.form == Term::Form::convolution && term.geometry.target != shape;
  };
  if (std::ranges::any_of(signal.terms, slides_elsewhere)) {
    signal = settle(std::move(signal));
  }
  for (Term& term : signal.terms) {
    if (term.form == Term::Form::diagonal && network()[term.source].shape != shape) {
      term = term.as_sparse();
    }
  }
  return signal;
}

// Delta neurons only add, so the maximum is built up tap by tap: max(m, x) = m + relu(x - m).
Signal DeltaBuilder::max_pool(Signal input, Sliding rows, Sliding columns) {
  constexpr std::int64_t most_taps = 64;
  const std::int64_t taps = rows.size * columns.size;
  check(taps >= 1 && taps <= most_taps, fmt::format("it pools over {} values", taps),
        "Use windows of up to 64, or average pooling.");
  const PopulationId source = population_for(input);
  input = Signal::of(source, input.extents);
  const Shape shape = to_shape(input.extents);
  check(is_never_negative(source) ||
            !(rows.overhangs(shape.rows) || columns.overhangs(shape.columns)),
        "its windows overhang an input that may be negative",
        "Put the Relu before the pooling, which gives the same result.");
  const auto tap = [&](std::int64_t index) {
    std::vector<double> weights(taps);
    weights[index] = 1;
    return pool(input, rows, columns, std::move(weights));
  };
  const NeuronFunction relu = NeuronFunction::of(Activation::relu);
  Signal maximum = tap(0);
  for (std::int64_t index = 1; index < taps; ++index) {
    Signal excess = tap(index);
    excess.add(maximum, -1);
    const std::string name = fmt::format("{} tap {}", node(), index);
    maximum.add(Signal::of(add_layer(name, excess, relu, unit(source)), maximum.extents));
  }
  const PopulationId id =
      add_layer(node(), maximum, NeuronFunction::of(Activation::linear), unit(source));
  keep_error_of_channels(source, id);
  layers_[id].is_never_negative = is_never_negative(source);
  return Signal::of(id, maximum.extents);
}

/// A maximum is no further off than the worst value of its channel.
void DeltaBuilder::keep_error_of_channels(PopulationId source, PopulationId pooled) {
  const std::span<const double> before = layers_[source].error;
  std::vector<double>& after = layers_[pooled].error;
  const Shape shape = network()[pooled].shape;
  const std::size_t plane = before.size() / shape.channels;
  for (std::int64_t channel = 0; !after.empty() && channel < shape.channels; ++channel) {
    std::fill_n(&after[channel * shape.positions()], shape.positions(),
                std::ranges::max(before.subspan(channel * plane, plane)));
  }
}

double DeltaBuilder::error_bound(PopulationId population) const {
  const std::vector<double>& errors = layers_[population].error;
  return errors.empty() ? NeuronFunction::unbounded : std::ranges::max(errors);
}

}  // namespace spikeloom::graphs
