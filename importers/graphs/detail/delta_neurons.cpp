#include "importers/graphs/detail/delta_neurons.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <array>
#include <cmath>
#include "base/registry.hpp"
#include "network/programs/detail/integration.hpp"
#include "network/programs/interpreter.hpp"

namespace spikeloom::graphs {

namespace {

struct ShippedRule {
  const char* model;
  double (*function)(double);
  Formula (*formula)(const Formula&);
  double steepest;
  double range = NeuronFunction::unbounded;
};

const ShippedRule& rule_of(Activation activation) {
  // In the order of `Activation`.
  static const std::array<ShippedRule, 4> rules{
      {{"quantised-linear", [](double x) { return x; }, [](const Formula& x) { return x; }, 1},
       {"quantised", [](double x) { return std::max(x, 0.0); },
        [](const Formula& x) { return formulas::larger(x, 0); }, 1},
       {"quantised-tanh", [](double x) { return std::tanh(x); }, formulas::hyperbolic_tangent, 1,
        2},
       {"quantised-sigmoid", [](double x) { return 1 / (1 + std::exp(-x)); }, formulas::logistic,
        0.25, 1}}};
  return rules.at(static_cast<std::size_t>(activation));
}

/// The program of `quantised-linear`, with the formula before the rounding.
std::string program_around(const Formula::Code& code) {
  std::string parameters;
  for (const auto& [name, values] : code.parameters) {
    parameters += fmt::format("parameter {} = 0\n", name);
  }
  return fmt::format(R"(format_version 1
update on-input
spikes graded
parameter bias = 0
parameter step = 1
{}state sum = bias
state level = 0
{}evaluate:
{}  DIV r0, {}, step
  RND r0, r0
  MLD r1, level
  MST level, r0
  SUB r0, r0, r1
  EVC r0
)",
                     parameters, weighted_integration, code.instructions, code.result);
}

}  // namespace

NeuronFunction NeuronFunction::of(Activation activation) {
  const ShippedRule& rule = rule_of(activation);
  return {
      .formula = rule.formula(Formula::sum()), .steepest = rule.steepest, .shipped = activation};
}

std::vector<double> NeuronFunction::evaluate(std::vector<double> sums) const {
  if (shipped) {
    std::ranges::transform(sums, sums.begin(), rule_of(*shipped).function);
  } else {
    sums = formula.evaluate(sums);
  }
  if (own_step) {
    std::ranges::transform(sums, sums.begin(), [step = *own_step](double value) {
      return round_to_even(value / step) * step;
    });
  }
  return sums;
}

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

double range_of(const NeuronFunction& function) {
  return function.shipped ? rule_of(*function.shipped).range : NeuronFunction::unbounded;
}

Population delta_population(const std::string& name, Shape shape, const NeuronFunction& function,
                            const std::vector<double>& bias) {
  Population population{
      .name = name,
      .shape = shape,
      .parameters = {{"bias", {shape, bias}}},
      .wake_step = 0,
      .overflow_remedy =
          "Calibration has seen no such value. Raise workload.calibration_samples, or give this "
          "layer a larger step in workload.steps."};
  if (function.shipped) {
    population.model = Registry<NeuronModel>::make(rule_of(*function.shipped).model);
    return population;
  }
  const Formula::Code code = function.formula.compile();
  population.model = interpret(parse_program(program_around(code), "function of " + name));
  for (const auto& [parameter, values] : code.parameters) {
    population.parameters.emplace(parameter, NeuronValues(shape, values));
  }
  return population;
}

}  // namespace spikeloom::graphs
