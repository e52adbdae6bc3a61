#include "importers/graphs/delta_builder.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include "base/registry.hpp"

namespace spikeloom::graphs {

namespace {

struct Rule {
  const char* model;
  double (*function)(double);
  double steepest;
  double range;  ///< Of its values.
};

constexpr double unbounded = std::numeric_limits<double>::infinity();

/// In the order of `Activation`.
const std::array<Rule, 4> rules{
    {{"quantised-linear", [](double x) { return x; }, 1, unbounded},
     {"quantised", [](double x) { return std::max(x, 0.0); }, 1, unbounded},
     {"quantised-tanh", [](double x) { return std::tanh(x); }, 1, 2},
     {"quantised-sigmoid", [](double x) { return 1 / (1 + std::exp(-x)); }, 0.25, 1}}};

}  // namespace

// A power of two leaves the next layer's weights exact when they are multiplied by it.
double DeltaBuilder::choose_step(const std::string& name, const Known& known) const {
  if (const auto given = quantisation_.steps.find(name); given != quantisation_.steps.end()) {
    return given->second;
  }
  double largest = 0;
  for (const std::vector<double>& sample : known.samples) {
    for (const double value : sample) {
      largest = std::max(largest, std::abs(value));
    }
  }
  check(std::isfinite(largest), "its activations are infinite");
  const double exponent = largest > 0 ? std::ceil(std::log2(largest)) : 0;
  return quantisation_.step.value_or(
      std::exp2(std::max(exponent, -40.0) - static_cast<double>(quantisation_.bits - 1)));
}

Signal DeltaBuilder::add_input(const Extents& extents, std::vector<std::vector<double>> samples,
                               std::optional<double> exact_step) {
  const Shape shape = to_shape(extents);
  Known known{std::move(samples)};
  const double chosen = choose_step("input", known);
  const bool is_exact = exact_step && *exact_step >= chosen && !quantisation_.step &&
                        !quantisation_.steps.contains("input");
  const double step = is_exact ? exact_step.value_or(1) : chosen;
  known.error.assign(shape.size(), is_exact ? 0 : step / 2);
  known_.add(std::move(known));
  return Signal::of(
      add({.name = "input", .shape = shape, .graded = true, .peak = graded_peak}, step), extents);
}

PopulationId DeltaBuilder::add_layer(const std::string& name, const Signal& input,
                                     Activation activation, std::optional<double> exact_step) {
  const Rule& rule = rules.at(static_cast<std::size_t>(activation));
  Known known{.is_never_negative =
                  activation == Activation::relu || activation == Activation::sigmoid};
  for (std::size_t sample = 0; sample < known_[PopulationId(0)].samples.size(); ++sample) {
    std::vector<double>& values =
        known.samples.emplace_back(input.evaluate([&](PopulationId source) {
          return std::span<const double>(known_[source].samples[sample]);
        }));
    std::ranges::transform(values, values.begin(), rule.function);
  }
  const double step = exact_step ? *exact_step : choose_step(name, known);
  known.error = input.bound(
      [this](PopulationId source) { return std::span<const double>(known_[source].error); });
  for (double& error : known.error) {
    error = std::min(rule.steepest * error, rule.range) + (exact_step ? 0 : step / 2);
  }
  known_.add(std::move(known));
  const Shape shape = to_shape(input.extents);
  const PopulationId id = add({.name = name,
                               .shape = shape,
                               .model = Registry<NeuronModel>::make(rule.model),
                               .parameters = {{"bias", {shape, input.bias}}, {"step", step}},
                               .wake_step = 0},
                              step);
  feed(id, input);
  return id;
}

PopulationId DeltaBuilder::add_relay(const std::string& name, const Signal& signal) {
  return add_layer(name, signal, Activation::linear);
}

Signal DeltaBuilder::activate(const Signal& input, Activation activation) {
  return Signal::of(add_layer(node(), input, activation), input.extents);
}

PopulationId DeltaBuilder::population_for(const Signal& signal) {
  const Term& first = signal.terms.front();
  const bool is_plain = signal.terms.size() == 1 && !signal.has_bias() &&
                        first.form == Term::Form::diagonal &&
                        std::ranges::count(first.weights, 1.0) == signal.size() &&
                        !network()[first.source].is_stimulus();
  return is_plain ? first.source : add_relay(node(), signal);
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
  const auto overhangs = [](const Sliding& window, std::int64_t size) {
    return window.pad_before > 0 ||
           (window.stride > 0 &&
            (window.targets_over(size) - 1) * window.stride + window.span() > size);
  };
  check(known_[source].is_never_negative ||
            !(overhangs(rows, shape.rows) || overhangs(columns, shape.columns)),
        "its windows overhang an input that may be negative",
        "Put the Relu before the pooling, which gives the same result.");
  const auto tap = [&](std::int64_t index) {
    std::vector<double> weights(taps);
    weights[index] = 1;
    return pool(input, rows, columns, std::move(weights));
  };
  Signal maximum = tap(0);
  for (std::int64_t index = 1; index < taps; ++index) {
    Signal excess = tap(index);
    excess.add(maximum, -1);
    maximum.add(Signal::of(
        add_layer(fmt::format("{} tap {}", node(), index), excess, Activation::relu, unit(source)),
        maximum.extents));
  }
  const PopulationId id = add_layer(node(), maximum, Activation::linear, unit(source));
  for (std::int64_t i = 0; i < maximum.size(); ++i) {
    const auto channel =
        std::span(known_[source].error)
            .subspan(i * shape.channels / maximum.size() * shape.positions(), shape.positions());
    const bool starts_channel = i % (maximum.size() / shape.channels) == 0;
    known_[id].error[i] = starts_channel ? std::ranges::max(channel) : known_[id].error[i - 1];
  }
  known_[id].is_never_negative = known_[source].is_never_negative;
  return Signal::of(id, maximum.extents);
}

double DeltaBuilder::error_bound(PopulationId population) const {
  return std::ranges::max(known_[population].error);
}

}  // namespace spikeloom::graphs
