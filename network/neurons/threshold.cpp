// A neuron without memory: a LIF neuron whose time constant is one step. It needs no state.

#include <algorithm>

#include "base/registry.hpp"
#include "network/neurons/neuron_model.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {
namespace {

std::size_t compare(NeuronInputs inputs, std::span<Firing> fired, auto threshold_of) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < inputs.neurons.size(); ++i) {
    // Writing every neuron and keeping only those that fire avoids an unpredictable branch.
    const std::uint32_t neuron = inputs.neurons[i];
    fired[count] = {neuron};
    count += inputs.input[i] > threshold_of(neuron) ? 1 : 0;
  }
  return count;
}

class ThresholdKernel : public NeuronKernel {
 public:
  ThresholdKernel(const LocalParameters& parameters, std::uint32_t /*neurons*/)
      : threshold_(parameters.at("threshold")),
        lowest_threshold_(std::ranges::min(parameters.at("threshold"))) {}

  double quiet_level() const override { return lowest_threshold_; }

  bool is_self_contained() const override { return true; }

  std::size_t evaluate(Step /*step*/, const NeuronInputs& inputs,
                       std::span<Firing> fired) override {
    if (threshold_.is_shared()) {
      return compare(inputs, fired, [shared = threshold_[0]](std::uint32_t) { return shared; });
    }
    return compare(inputs, fired, [each = threshold_.data()](std::uint32_t i) { return each[i]; });
  }

 private:
  LocalValues<double> threshold_;
  double lowest_threshold_;
};

struct Threshold : ModelWithKernel<ThresholdKernel> {
  Threshold() : ModelWithKernel(traits_of(shipped_program("threshold"))) {}
};

const Registration<NeuronModel, Threshold> threshold_registration(
    "threshold", "Fires when one step's input is above its threshold; event-driven, no memory");

}  // namespace
}  // namespace spikeloom
