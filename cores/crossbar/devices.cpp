#include "cores/crossbar/devices.hpp"

#include <algorithm>
#include <cmath>

#include "base/random.hpp"
#include "network/connectivity/sparse.hpp"
#include "network/neurons/input_filter.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom::crossbar {
namespace {

/// For each neuron, the input that takes it from zero to its threshold in one step. All devices
/// have one threshold, so weights are programmed as multiples of this.
std::vector<double> firing_inputs(const Network& network, PopulationId layer) {
  const Population& population = network[network[layer].partial_sum_of.value_or(layer)];
  const auto parameter = [&](const char* name, std::int64_t neuron) {
    const auto found = population.parameters.find(name);
    return found == population.parameters.end() ? 1 : found->second.of(population.shape, neuron);
  };
  std::vector<double> inputs(population.shape.size());
  for (std::int64_t neuron = 0; neuron < std::ssize(inputs); ++neuron) {
    const double input = std::abs(parameter("threshold", neuron) * parameter("tau", neuron) /
                                  parameter("resistance", neuron));
    inputs[neuron] = std::isnormal(input) ? input : 1;
  }
  return inputs;
}

/// Whether it is programmed before the run. Partial sums are added as numbers, and pass through no
/// device.
bool has_fixed_devices(const Network& network, const Projection& input) {
  return !network[input.source].partial_sum_of && input.connectivity->form() == InputForm::pushed;
}

/// The lowest weight of a layer, and the one that the highest level stands for, in thresholds.
struct Span {
  double weakest = std::numeric_limits<double>::infinity();
  double full_scale = 0;

  bool needs_pairs(const Limits& limits) const {
    return weakest < full_scale * limits.min_conductance / limits.max_conductance;
  }
};

Span span_of(const Limits& limits, const Network& network, PopulationId layer) {
  const std::vector<double> thresholds = firing_inputs(network, layer);
  Span span;
  std::vector<double> strongest(thresholds.size());
  for (const Projection& input : network.inputs_of(layer)) {
    if (!has_fixed_devices(network, input)) {
      continue;
    }
    for (const Synapse& synapse : list_synapses(*input.connectivity)) {
      const double scaled = synapse.weight / thresholds[synapse.target];
      span.weakest = std::min(span.weakest, scaled);
      strongest[synapse.target] = std::max(strongest[synapse.target], std::abs(scaled));
    }
  }
  // A few neurons with tiny thresholds would otherwise leave all the rest only the lowest levels.
  std::ranges::sort(strongest);
  span.full_scale = limits.full_scale.value_or(strongest[strongest.size() * 9 / 10]);
  return span;
}

class Programmer {
 public:
  Programmer(const Limits& limits, bool has_pairs, RandomStream random)
      : limits_(limits), has_pairs_(has_pairs), random_(random) {}

  /// What becomes of a weight. Both are shares of the full scale.
  double program(double weight) {
    if (!has_pairs_) {
      return device(weight * limits_.max_conductance) / limits_.max_conductance;
    }
    const double excitatory = device(limits_.min_conductance + std::max(weight, 0.0) * range());
    const double inhibitory = device(limits_.min_conductance + std::max(-weight, 0.0) * range());
    return (excitatory - inhibitory) / range();
  }

 private:
  double range() const { return limits_.max_conductance - limits_.min_conductance; }

  double device(double wanted) {
    const auto top = static_cast<double>(limits_.levels - 1);
    double level =
        std::clamp(round_to_even((wanted - limits_.min_conductance) / range() * top), 0.0, top);
    // Every device draws the same numbers whatever the settings, so that a sweep is smooth.
    const double luck = random_.fraction();
    const double error = random_.normal();
    if (luck < limits_.stuck) {
      level = luck < limits_.stuck / 2 ? 0 : top;
    }
    return (limits_.min_conductance + level / top * range()) *
           std::max(1 + limits_.variation * error, 0.0);
  }

  const Limits& limits_;
  bool has_pairs_;
  RandomStream random_;
};

/// A pair of devices for each synapse. Each keeps its own errors for the whole run.
class LearningDevices : public WeightDevices {
 public:
  LearningDevices(const Settings& settings, double full_scale, const RandomStream& random)
      : limits_(settings.limits),
        rounding_(settings.write.rounding),
        full_scale_(full_scale),
        level_(full_scale / static_cast<double>(limits_.levels - 1)),
        errors_(random.branch(0)),
        pulses_(random.branch(1)) {}

  double first_level(double wanted) const override { return at(round_to_even(wanted / level_)); }

  double next_level(std::int64_t source, std::int64_t target, Step step,
                    double wanted) const override {
    if (rounding_ == Rounding::nearest) {
      return first_level(wanted);
    }
    const double luck = pulses_.branch(step).branch(source).branch(target).fraction();
    return at(std::floor(wanted / level_ + luck));
  }

  double conduct(std::int64_t source, std::int64_t target, double level) const override {
    Programmer programmer(limits_, true, errors_.branch(source).branch(target));
    return full_scale_ * programmer.program(level / full_scale_);
  }

  double full_scale() const override { return full_scale_; }

 private:
  double at(double levels) const { return std::clamp(levels * level_, -full_scale_, full_scale_); }

  Limits limits_;
  Rounding rounding_;
  double full_scale_;
  double level_;  ///< From one to the next.
  RandomStream errors_;
  RandomStream pulses_;
};

}  // namespace

bool needs_pairs(const Limits& limits, const Network& network, PopulationId layer) {
  // A negative weight settles it without unrolling the layer.
  const auto has_negative = [&](const Projection& input) {
    return has_fixed_devices(network, input) &&
           std::ranges::any_of(input.connectivity->weights(),
                               [](float weight) { return weight < 0; });
  };
  return has_learning_input(network, layer) ||
         std::ranges::any_of(network.inputs_of(layer), has_negative) ||
         span_of(limits, network, layer).needs_pairs(limits);
}

void program_devices(Layer& layer, const Limits& limits, const Network& network,
                     std::uint64_t seed) {
  const std::vector<double> thresholds = firing_inputs(network, layer.id);
  const Span span = span_of(limits, network, layer.id);
  Programmer programmer(limits, span.needs_pairs(limits) || has_learning_input(network, layer.id),
                        RandomStream(seed, "devices of " + layer.population.name));
  for (Projection& input : layer.inputs) {
    if (!has_fixed_devices(network, input)) {
      continue;
    }
    // A convolution is unrolled on a crossbar, so each use of a weight is a device of its own.
    const Connectivity& rule = *input.connectivity;
    std::vector<Synapse> synapses = list_synapses(rule);
    for (Synapse& synapse : synapses) {
      const double strongest = span.full_scale * thresholds[synapse.target];
      synapse.weight =
          static_cast<float>(strongest * programmer.program(ratio(synapse.weight, strongest)));
    }
    input.connectivity = make_sparse(rule.source_shape(), rule.target_shape(), synapses);
  }
  if (limits.read_noise > 0) {
    const RandomStream noise(seed, "read noise of " + layer.population.name);
    const auto add_noise = [noise, thresholds,
                            spread = limits.read_noise](const FilteredInput& input) {
      for (std::size_t i = 0; i < input.sums.size(); ++i) {
        const std::int64_t neuron = input.slice.number(input.neurons[i]);
        input.sums[i] +=
            spread * thresholds[neuron] * noise.branch(input.step).branch(neuron).normal();
      }
    };
    layer.population.model =
        with_input_filter(layer.population.model, SelfContained<InputFilter>{add_noise});
  }
}

void program_learning_devices(Layer& layer, const Settings& settings, const Network& network,
                              std::uint64_t seed) {
  const RandomStream random(seed, "learning devices of " + layer.population.name);
  const std::optional<double> in_thresholds = settings.limits.full_scale;
  for (std::size_t place = 0; place < layer.inputs.size(); ++place) {
    std::shared_ptr<const Connectivity>& synapses = layer.inputs[place].connectivity;
    if (synapses->plasticity() == nullptr) {
      continue;
    }
    Plasticity plasticity = *synapses->plasticity();
    const double full_scale =
        in_thresholds ? *in_thresholds * std::ranges::max(firing_inputs(network, layer.id)) /
                            std::abs(plasticity.unit)
                      : plasticity.largest_magnitude();
    plasticity.devices =
        std::make_shared<LearningDevices>(settings, full_scale, random.branch(place));
    synapses = make_learning(synapses, std::move(plasticity));
  }
}

}  // namespace spikeloom::crossbar
