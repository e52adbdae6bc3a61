// The leaky integrate-and-fire neuron, evaluated on every step or only when input reaches it.

#include <cmath>

#include "base/registry.hpp"
#include "workloads/neurons/lif_update.hpp"

namespace spikeloom {
namespace {

std::vector<NeuronParameter> lif_parameters() {
  return {{"threshold", 1, "It fires when its potential is above this"},
          {"reset", 0, "The potential after a spike"},
          {"rest", 0, "The potential that it decays to"},
          {"initial", 0, "The potential before the first step"},
          {"resistance", 1, "The factor on its input"},
          {"tau", 10, "The time constant, in steps"}};
}

class LifKernel : public NeuronKernel {
 public:
  LifKernel(const LocalParameters& parameters, std::uint32_t neurons)
      : lif_(parameters), potentials_(neurons) {
    const LocalValues<float> initial(parameters.at("initial"));
    for (std::uint32_t neuron = 0; neuron < neurons; ++neuron) {
      potentials_[neuron] = initial[neuron];
    }
  }

  std::size_t evaluate(Step /*step*/, const Drive& drive, std::span<Firing> fired) override {
    return update_lif(lif_, drive, potentials_.data(), fired.data());
  }

 protected:
  /// The exact solution of the leak over steps without input.
  void decay(std::uint32_t neuron, Step steps) {
    const float rest = lif_.rest[neuron];
    if (steps > 0 && potentials_[neuron] != rest) {
      const double left = std::exp(-static_cast<double>(steps) / lif_.tau[neuron]);
      potentials_[neuron] = static_cast<float>(rest + left * (potentials_[neuron] - rest));
    }
  }

 private:
  LifParameters lif_;
  std::vector<float> potentials_;
};

class EventLifKernel : public LifKernel {
 public:
  EventLifKernel(const LocalParameters& parameters, std::uint32_t neurons)
      : LifKernel(parameters, neurons), idle_since_(neurons) {}

  std::size_t evaluate(Step step, const Drive& drive, std::span<Firing> fired) override {
    for (const std::uint32_t neuron : drive.neurons) {
      decay(neuron, step - idle_since_[neuron]);
      idle_since_[neuron] = step + 1;
    }
    return LifKernel::evaluate(step, drive, fired);
  }

 private:
  std::vector<Step> idle_since_;
};

class Lif : public NeuronModel {
 public:
  // Load and store the input and the potential; five operations to update; compare and select.
  Lif()
      : NeuronModel({.parameters = lif_parameters(),
                     .event_driven = false,
                     .state_variables = 1,
                     .evaluation = {.loads = 2, .stores = 2, .arithmetic = 5, .compares = 2}}) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                            std::uint32_t neurons) const override {
    return std::make_unique<LifKernel>(parameters, neurons);
  }
};

class EventLif : public NeuronModel {
 public:
  // Catching up adds a time stamp's load and store, a look-up of the decay, and four operations.
  EventLif()
      : NeuronModel({.parameters = lif_parameters(),
                     .state_variables = 2,
                     .evaluation = {.loads = 4, .stores = 3, .arithmetic = 9, .compares = 2}}) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                            std::uint32_t neurons) const override {
    return std::make_unique<EventLifKernel>(parameters, neurons);
  }
};

const Registration<NeuronModel, Lif> every_step("lif",
                                                "Leaky integrate-and-fire, updated on every step");
const Registration<NeuronModel, EventLif> event_driven(
    "lif-event", "Leaky integrate-and-fire, updated on input, with exact catch-up of idle steps");

}  // namespace
}  // namespace spikeloom
