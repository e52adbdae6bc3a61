#include "importers/lava/lava_network.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"
#include "importers/lava/detail/lava_neurons.hpp"
#include "network/connectivity/delays.hpp"

namespace spikeloom::lava {

namespace {

using graphs::Signal;

/// States count in 64ths of a weight.
constexpr int state_bits = 6;
constexpr double decay_unit = 4096;
/// No potential of 24 bits is above this mantissa by a whole one.
constexpr double unreachable_threshold = (1 << 17) - 1;
constexpr std::int64_t widest_change = 1 << 30;

class LavaBuilder : public graphs::Builder {
 public:
  LavaBuilder(const StoredNetwork& stored, const LavaReading& reading)
      : Builder(stored.file), stored_(stored), reading_(reading) {}

  LavaNetwork build() {
    const PopulationId stimulus = add(reading_.stimulus, reading_.stimulus_unit);
    Signal last = Signal::of(stimulus, stored_.input);
    for (const StoredLayer& layer : stored_.layers) {
      enter(layer.name);
      const Signal input = apply_synapses(layer, std::move(last));
      const PopulationId id = add(make_population(layer, graphs::to_shape(input.extents)), 1);
      connect(input, id, layer.kind == StoredLayer::Kind::input ? 0 : reading_.delay, layer.delays);
      last = Signal::of(id, input.extents);
      if (!layer.recurrent_weights.empty()) {
        connect(multiply(last, layer.recurrent_weights, last.size()), id, 1, layer.delays);
      }
    }
    return {std::move(network()), stimulus, last.terms.front().source};
  }

 private:
  PopulationId add_relay(const std::string& /*name*/, const Signal& /*signal*/) override {
    throw std::logic_error("each of Lava's layers has neurons, so none needs a relay");
  }

  Signal apply_synapses(const StoredLayer& layer, Signal input) {
    if (layer.kind == StoredLayer::Kind::dense) {
      return multiply(std::move(input), layer.kernel.weights, size_of(layer.shape));
    }
    if (layer.kind == StoredLayer::Kind::input) {
      const double weight = layer.kernel.weights.empty() ? 64 : layer.kernel.weights.front();
      const std::vector<double> factors(input.size(), reading_.transforms_input ? weight : 1);
      return scale(std::move(input), factors);
    }
    const Shape source = graphs::to_shape(input.extents);
    input.extents = {source.channels, source.rows, source.columns};
    Signal output = convolve(std::move(input), layer.kernel);
    check(output.extents == layer.shape,
          fmt::format("it declares {}, but its convolution gives {}", describe_shape(layer.shape),
                      describe_shape(output.extents)));
    return output;
  }

  /// The bias of each neuron, shifted up by `bits`.
  NeuronValues bias_of(const StoredLayer& layer, Shape shape, std::int64_t bits) const {
    if (layer.bias.empty() ||
        (layer.kind == StoredLayer::Kind::input && !reading_.transforms_input)) {
      return 0.0;
    }
    const std::int64_t count = std::ssize(layer.bias);
    check(count == 1 || count == shape.channels || count == shape.size(),
          "its bias does not match its neurons");
    std::vector<double> bias(shape.size());
    for (std::int64_t i = 0; i < shape.size(); ++i) {
      bias[i] = std::ldexp(layer.bias[i / (shape.size() / count)], static_cast<int>(bits));
    }
    return {shape, std::move(bias)};
  }

  Population make_population(const StoredLayer& layer, Shape shape) const {
    const NeuronConfig neuron = layer.neuron.value_or(NeuronConfig{});
    Population population{.name = layer.name == "input" ? "encoder" : layer.name,
                          .shape = shape,
                          .reset_period = reading_.steps};
    if (neuron.kind == NeuronConfig::Kind::cuba) {
      set_cuba_neurons(layer, neuron, population);
    } else {
      set_sigma_delta_neurons(layer, neuron, population);
    }
    return population;
  }

  void set_cuba_neurons(const StoredLayer& layer, const NeuronConfig& neuron,
                        Population& population) const {
    const NeuronValues bias = bias_of(layer, population.shape, state_bits);
    // Lava gives an input layer its input as a bias, which passes no current.
    const CubaParts parts{
        .has_current = neuron.current_decay < decay_unit && layer.kind != StoredLayer::Kind::input,
        .has_bias = bias.distinct() != std::vector{0.0},
        .sends_potential = &layer == &stored_.layers.back() && layer.recurrent_weights.empty() &&
                           neuron.threshold >= unreachable_threshold};
    population.model = make_cuba_model(parts);
    population.parameters = {{"threshold", std::ldexp(neuron.threshold, state_bits)},
                             {"potential_keep", decay_unit - neuron.potential_decay}};
    if (parts.has_current) {
      population.parameters.emplace("current_keep", decay_unit - neuron.current_decay);
    }
    if (parts.has_bias) {
      population.parameters.emplace("bias", bias);
    }
    population.peak = parts.sends_potential ? widest_change : 1;
  }

  void set_sigma_delta_neurons(const StoredLayer& layer, const NeuronConfig& neuron,
                               Population& population) const {
    const std::int64_t bits = reading_.spike_exp + state_bits;
    const double threshold = std::ldexp(neuron.threshold, static_cast<int>(bits));
    population.overflow_remedy = "Scale the input down, or lower workload.spike_exp.";
    if (layer.kind == StoredLayer::Kind::input) {
      population.model = make_delta_model();
      population.parameters = {{"bias", bias_of(layer, population.shape, 0)},
                               {"shift", static_cast<double>(bits)},
                               {"threshold", threshold}};
      return;
    }
    population.parameters = {{"bias", bias_of(layer, population.shape, bits)}};
    population.wake_step = 0;
    population.wakes_after_reset = true;
    if (neuron.kind == NeuronConfig::Kind::sigma) {
      check(&layer == &stored_.layers.back(), "only the last layer can have sigma_output");
      population.model = make_sigma_model();
      population.peak = widest_change;
      return;
    }
    population.model = Registry<NeuronModel>::make("sigma-delta");
    population.parameters.insert({{"threshold", threshold}, {"shift", state_bits}});
  }

  void connect(Signal input, PopulationId target, Step delay, const Hdf5File::Dataset& delays) {
    input.terms.front().delay = delay;
    if (delays.numbers.empty()) {
      feed(target, input);
      return;
    }
    const Projection projection = projection_of(input.terms.front(), target);
    const Shape targets = network()[target].shape;
    const std::int64_t sources = network()[projection.source].shape.size();
    const std::int64_t count = std::ssize(delays.numbers);
    const bool is_by_target = count == 1 || count == targets.size() || count == targets.channels;
    const bool is_by_synapse = !is_by_target && count == targets.size() * sources;
    check(is_by_target || is_by_synapse || count == sources,
          "its delays match neither its neurons nor their inputs");
    const auto delay_of = [&](const Synapse& synapse) {
      const std::int64_t row = is_by_synapse ? synapse.target * sources : 0;
      return static_cast<Step>(
          delays.numbers[is_by_target ? synapse.target / (targets.size() / count)
                                      : row + synapse.source]);
    };
    connect_with_delays(network(), projection, delay_of, {stored_.file},
                        "Export the network without delays.");
  }

  const StoredNetwork& stored_;
  const LavaReading& reading_;
};

}  // namespace

LavaNetwork build_lava_network(const StoredNetwork& stored, const LavaReading& reading) {
  return LavaBuilder(stored, reading).build();
}

}  // namespace spikeloom::lava
