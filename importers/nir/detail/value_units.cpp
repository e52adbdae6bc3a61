#include "importers/nir/detail/value_units.hpp"

#include <algorithm>
#include <cmath>
#include "network/engine/fixed_point.hpp"

namespace spikeloom::graphs {

namespace {

/// Values that stay below this get a finer unit.
constexpr double small_value = 0x1p-8;

double power_of_two_above(double value) {
  return std::ldexp(1.0, std::ilogb(value) + 1);
}

}  // namespace

double unit_for(std::span<const double> bounds, double resolution) {
  double smallest = small_value;
  for (const double bound : bounds) {
    smallest = bound > 0 ? std::min(smallest, bound) : smallest;
  }
  const double largest = std::ranges::max(bounds);
  if (smallest >= small_value || !std::isfinite(largest)) {
    return resolution;
  }
  const double wanted = power_of_two_above(smallest) * resolution;
  // With a bit to spare for rounding, and within the range of a weight, which carries the unit.
  const double finest = std::max(2 * power_of_two_above(largest) / most_units, 0x1p-100);
  return std::min(resolution, std::max(wanted, finest));
}

double exact_unit_of(const Signal& signal, const Builder& builder) {
  int fraction_bits = 0;
  const auto refine = [&fraction_bits](double number) {
    if (const auto weight = static_cast<float>(std::clamp(number, -1e30, 1e30)); weight != 0) {
      fraction_bits = std::max(fraction_bits, fraction_bits_of(weight));
    }
  };
  std::ranges::for_each(signal.bias, refine);
  for (const Term& term : signal.terms) {
    const double source_unit = builder.unit(term.source);
    std::ranges::for_each(term.weights, [&](double weight) { refine(weight * source_unit); });
  }
  return std::ldexp(1.0, -fraction_bits);
}

void bound_potentials(const NirNeuron& neuron, const NirParameters& parameters, Shape shape,
                      Step steps, std::span<double> bounds) {
  for (std::int64_t i = 0; i < shape.size(); ++i) {
    const auto magnitude = [&](const char* name, double otherwise) {
      return parameters.contains(name) ? std::abs(parameters.at(name).of(shape, i)) : otherwise;
    };
    // How many steps' input a state that decays at this rate can hold.
    const auto memory = [steps](double rate) {
      return std::min(static_cast<double>(steps), 1 / (1 - std::abs(1 - rate)));
    };
    const auto gain = [&](StepRules::Gain rule, const char* factor, double rate) {
      return rule == StepRules::Gain::stored ? magnitude(factor, 1) * rate : 1;
    };
    if (neuron.has_synapse) {
      const double rate = magnitude("synapse_rate", 1);
      bounds[i] *= gain(neuron.rules.w_in, "w_in", rate) * memory(rate);
    }
    if (neuron.membrane != NirNeuron::Membrane::none) {
      bounds[i] *= gain(neuron.rules.r, "r", magnitude("rate", 1)) * memory(magnitude("rate", 0));
      bounds[i] += 2 * (magnitude("rest", 0) + magnitude("initial", 0));
      bounds[i] += std::max(neuron.rules.floor.value_or(0), 0.0);
    }
  }
}

}  // namespace spikeloom::graphs
