// An independent implementation of the network's semantics, as slow and as plain as it can be.

#include <cmath>
#include <map>

#include "tests/support/random_network.hpp"

namespace spikeloom::test {
namespace {

struct PlainNeuron {
  std::map<std::string, double> parameters;
  std::map<Step, double> input;
  float potential = 0;
  Step last_update = -1;

  float single(const char* name) const { return static_cast<float>(parameters.at(name)); }

  bool fires(Step step) {
    if (!parameters.contains("tau")) {
      return input[step] > parameters["threshold"];
    }
    const float rest = single("rest");
    const auto idle = static_cast<double>(step - 1 - last_update);
    if (idle > 0) {
      potential = static_cast<float>(rest + std::exp(-idle / single("tau")) * (potential - rest));
    }
    last_update = step;
    const auto current = static_cast<float>(input[step]);
    potential += (rest - potential + single("resistance") * current) / single("tau");
    const bool fired = potential > single("threshold");
    potential = fired ? single("reset") : potential;
    return fired;
  }
};

std::vector<PlainNeuron> make_neurons(const Population& population) {
  std::vector<PlainNeuron> neurons(population.shape.size());
  for (std::size_t number = 0; number < neurons.size(); ++number) {
    for (const auto& [name, values] : population.parameters) {
      const std::vector<double>& all = values.distinct();
      neurons[number].parameters[name] = all[number / (neurons.size() / all.size())];
    }
    neurons[number].potential = static_cast<float>(neurons[number].parameters["initial"]);
  }
  return neurons;
}

class PlainSimulation {
 public:
  explicit PlainSimulation(const RandomNetwork& network) : network_(network) {
    for (const Population& population : network.network().populations()) {
      neurons_.add(make_neurons(population));
    }
  }

  void send(PopulationId source, Step step, const std::map<std::int64_t, int>& values) {
    for (const RandomNetwork::Wires& wires : network_.wires()) {
      for (const Synapse& synapse : wires.synapses) {
        if (wires.source == source && values.contains(synapse.source)) {
          neurons_[wires.target][synapse.target].input[step + wires.delay] +=
              static_cast<double>(synapse.weight) * values.at(synapse.source);
          ++expected.activity.synaptic_ops;
        }
      }
    }
  }

  /// Projections without delay only lead to later populations, so their own order will do.
  void evaluate(Step step) {
    for (const PopulationId id : neurons_.ids()) {
      if (!network_.network()[id].is_stimulus()) {
        send(id, step, evaluate(id, step));
      }
    }
  }

  RandomNetwork::Expected expected;

 private:
  std::map<std::int64_t, int> evaluate(PopulationId id, Step step) {
    const bool on_input = network_.network()[id].model->traits().event_driven;
    std::map<std::int64_t, int> fired;
    for (std::int64_t number = 0; number < std::ssize(neurons_[id]); ++number) {
      PlainNeuron& neuron = neurons_[id][number];
      if (on_input && !neuron.input.contains(step)) {
        continue;
      }
      ++expected.activity.neuron_updates;
      if (neuron.fires(step)) {
        fired[number] = 1;
        ++expected.activity.spikes;
        expected.spikes.push_back({step, id.value(), number});
      }
    }
    return fired;
  }

  const RandomNetwork& network_;
  IndexedVector<PopulationId, std::vector<PlainNeuron>> neurons_;
};

}  // namespace

RandomNetwork::Expected RandomNetwork::simulate_plainly() const {
  PlainSimulation simulation(*this);
  for (const Sample& sample : samples_) {
    for (const Stimulus& stimulus : sample.stimuli) {
      std::map<std::int64_t, int> values;
      for (const Spike& spike : stimulus.spikes) {
        values[network_[stimulus.population].shape.number(spike.at)] = spike.value;
      }
      simulation.send(stimulus.population, stimulus.step, values);
    }
  }
  for (Step step = 0; step < samples_.back().end; ++step) {
    simulation.evaluate(step);
  }
  return simulation.expected;
}

}  // namespace spikeloom::test
