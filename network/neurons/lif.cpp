// The leaky integrate-and-fire neuron, evaluated on every step or only when input reaches it.

#include <algorithm>
#include <cmath>

#include "base/registry.hpp"
#include "network/neurons/lif_update.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {
namespace {

class LifKernel : public NeuronKernel {
 public:
  LifKernel(const LocalParameters& parameters, std::uint32_t neurons)
      : lif_(parameters),
        potentials_(LocalValues<float>(parameters.at("initial")).for_each_of(neurons)) {}

  bool is_self_contained() const override { return true; }

  std::size_t evaluate(Step /*step*/, const NeuronInputs& inputs,
                       std::span<Firing> fired) override {
    return update_lif(lif_, inputs, potentials_.data(), fired.data());
  }

  double state(std::size_t /*variable*/, std::uint32_t neuron) const override {
    return potentials_[neuron];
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

  void start(const KernelContext& context) override {
    std::ranges::fill(idle_since_, context.first_step);
  }

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    for (const std::uint32_t neuron : inputs.neurons) {
      decay(neuron, step - idle_since_[neuron]);
      idle_since_[neuron] = step + 1;
    }
    return LifKernel::evaluate(step, inputs, fired);
  }

 private:
  std::vector<Step> idle_since_;
};

struct Lif : ModelWithKernel<LifKernel> {
  Lif() : ModelWithKernel(traits_of(shipped_program("lif"))) {}
};

struct EventLif : ModelWithKernel<EventLifKernel> {
  EventLif() : ModelWithKernel(traits_of(shipped_program("lif-event"))) {}
};

const Registration<NeuronModel, Lif> every_step("lif",
                                                "Leaky integrate-and-fire, updated on every step");
const Registration<NeuronModel, EventLif> event_driven(
    "lif-event", "Leaky integrate-and-fire, updated on input, with exact catch-up of idle steps");

}  // namespace
}  // namespace spikeloom
