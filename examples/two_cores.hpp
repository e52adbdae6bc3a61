#pragma once

// The network of docs/chip.md, built through the library's interface.

#include "arch/load.hpp"
#include "arch/simulate.hpp"
#include "base/registry.hpp"
#include "network/connectivity/dense.hpp"
#include "network/connectivity/one_to_one.hpp"

namespace spikeloom::example {

/// One sample of one step, in which both inputs spike.
class BothInputs : public Driver {
 public:
  explicit BothInputs(PopulationId stimulus) : stimulus_(stimulus) {}

  std::uint64_t sample_count() const override { return 1; }

  Sample sample(std::uint64_t /*index*/) override {
    return {.end = 1, .stimuli = {{stimulus_, 0, {{{.channel = 0}}, {{.channel = 1}}}}}};
  }

  void observe(PopulationId /*population*/, Step /*step*/, std::span<const Spike> spikes) override {
    for (const Spike& spike : spikes) {
      fired_.push_back(spike.at.channel);
    }
  }

  Answer answer() const override {
    return {.headline = std::to_string(fired_.size()) + " of 10 output neurons fired",
            .sample_noun = "sample",
            .result = Value::Map{{"fired", fired_}}};
  }

 private:
  PopulationId stimulus_;
  std::vector<std::uint32_t> fired_;
};

/// Two neurons on core (0, 0) feed ten on core (1, 0), of which one reaches its threshold.
inline Results run_two_cores(Timing timing) {
  const Shape two{2};
  const Shape ten{10};
  const std::shared_ptr<const NeuronModel> model = Registry<NeuronModel>::make("threshold");
  Workload workload{.name = "two_cores"};
  Network& network = workload.network;
  const PopulationId stimulus = network.add({.name = "stimulus", .shape = two});
  const PopulationId a = network.add({.name = "a", .shape = two, .model = model});
  const PopulationId b =
      network.add({.name = "b", .shape = ten, .model = model, .readout = Readout::output});

  std::vector<float> weights(20, 0.125F);
  weights[14] = 1;  // From neuron 0 of a to neuron 7 of b.
  network.connect({stimulus, a, make_one_to_one(two, {1}), 0});
  network.connect({a, b, make_dense(two, ten, weights), 0});
  workload.make_driver = [stimulus](std::uint64_t /*seed*/) {
    return std::make_unique<BothInputs>(stimulus);
  };

  Mapping mapping;
  mapping.add({a, NeuronSet(two, two.box()), TileId(0)});
  mapping.add({b, NeuronSet(ten, ten.box()), TileId(1)});
  const Chip chip = load_chip(
      "seneca",
      {"chip.mesh={width: 2, height: 1}",
       "chip.core.instructions={receive: 4, event: 10, run: 1, evaluate: 20, search: 1, send: 4}"});
  return simulate(chip, workload, {.timing = timing, .mapping = mapping});
}

}  // namespace spikeloom::example
