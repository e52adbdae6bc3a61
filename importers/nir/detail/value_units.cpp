#include "importers/nir/detail/value_units.hpp"

#include <algorithm>
#include <cmath>
#include "network/engine/fixed_point.hpp"

namespace spikeloom::graphs {

namespace {

/// A real value travels as a whole number of units, up to this many.
constexpr std::int64_t most_units = std::int64_t{1} << 30;

/// Values that stay below this get a finer unit.
constexpr double small_value = 0x1p-8;

double power_of_two_above(double value) {
  return std::ldexp(1.0, std::ilogb(value) + 1);
}

/// The largest power of two, up to 1, of which a signal is always a multiple.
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

/// Turns the bounds of a neuron's input into those of its potential, within a sample of `steps`.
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

std::vector<double> bounds_over(const Signal& signal, const Signal::Values& magnitudes) {
  std::vector<double> bounds = signal.bound(magnitudes);
  std::ranges::transform(bounds, signal.bias, bounds.begin(),
                         [](double most, double bias) { return most + std::abs(bias); });
  return bounds;
}

/// Whether its potential is a sum of whole multiples of its input.
bool only_adds(const NirNeuron& neuron, const NirParameters& parameters) {
  const auto is_whole = [](double gain) { return gain == std::floor(gain); };
  return neuron.membrane == NirNeuron::Membrane::integrating && !neuron.rules.floor &&
         (!parameters.contains("r") ||
          std::ranges::all_of(parameters.at("r").distinct(), is_whole));
}

/// A larger value stops the run, so it bounds what follows.
ValueCoding within_range(ValueCoding coding) {
  for (double& bound : coding.bounds) {
    bound = std::fmin(bound, static_cast<double>(coding.peak) * coding.unit);
  }
  return coding;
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

ValueCoding ValueCodings::for_neuron(const NirNeuron& neuron, const NirParameters& parameters,
                                     const Signal& input, bool is_fed_back) const {
  if (neuron.spikes) {
    const std::int64_t peak = neuron.fires_often() ? neuron.rules.spikes_per_step : 1;
    return {1, peak, std::vector(input.size(), static_cast<double>(peak))};
  }
  const double range = most_units * resolution_;
  if (is_fed_back) {
    return {resolution_, most_units, std::vector(input.size(), range)};
  }
  std::vector<double> bounds = bounds_of(input);
  bound_potentials(neuron, parameters, to_shape(input.extents), steps_, bounds);
  double unit = unit_for(bounds, resolution_);
  if (std::ranges::max(bounds) > range && only_adds(neuron, parameters)) {
    unit = std::max(unit, exact_unit_of(input, builder_));
  }
  return within_range({unit, most_units, std::move(bounds)});
}

ValueCoding ValueCodings::for_relay(const Signal& signal) const {
  std::vector<double> bounds = bounds_of(signal);
  const double unit = std::max(exact_unit_of(signal, builder_), unit_for(bounds, resolution_));
  const double peak = std::min<double>(peak_of_sums(signal) / unit * (1 + 1e-6) + 2, most_units);
  return within_range({unit, static_cast<std::int64_t>(peak), std::move(bounds)});
}

std::vector<double> ValueCodings::bounds_of(const Signal& signal) const {
  return bounds_over(
      signal, [this](PopulationId source) -> std::span<const double> { return bounds_[source]; });
}

/// Unlike its bounds, this holds after rounding too, and for other input than the file's.
double ValueCodings::peak_of_sums(const Signal& signal) const {
  std::vector<double> peaks;
  return std::ranges::max(bounds_over(signal, [&](PopulationId source) -> std::span<const double> {
    const Population& population = builder_.network()[source];
    peaks.assign(population.shape.size(),
                 static_cast<double>(population.peak) * builder_.unit(source));
    return peaks;
  }));
}

}  // namespace spikeloom::graphs
