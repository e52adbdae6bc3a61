// A leaky neuron with Loihi's truncated potential, which costs little while it is at rest.

#include <cmath>
#include "base/registry.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {

namespace {

class LoihiKernel : public NeuronKernel {
 public:
  LoihiKernel(const LocalParameters& parameters, std::uint32_t neurons)
      : threshold_(parameters.at("threshold")),
        decay_(parameters.at("decay")),
        bias_(parameters.at("bias")),
        potentials_(neurons),
        restless_(neurons) {
    for (std::uint32_t neuron = 0; neuron < neurons; ++neuron) {
      restless_[neuron] = bias_[neuron] != 0 ? 1 : 0;
    }
  }

  bool is_self_contained() const override { return true; }

  std::size_t evaluate(Step /*step*/, const NeuronInputs& inputs,
                       std::span<Firing> fired) override {
    std::size_t count = 0;
    for (std::size_t i = 0; i < inputs.neurons.size(); ++i) {
      const std::uint32_t neuron = inputs.neurons[i];
      const double bias = bias_[neuron];
      double potential = truncate(potentials_[neuron] * decay_[neuron]) + (bias + inputs.input[i]);
      if (potential > threshold_[neuron]) {
        fired[count++] = {neuron};
        potential = 0;
      }
      potentials_[neuron] = potential;
      restless_[neuron] = potential != 0 || bias != 0 ? 1 : 0;
    }
    return count;
  }

  double state(std::size_t /*variable*/, std::uint32_t neuron) const override {
    return potentials_[neuron];
  }
  std::span<const std::uint8_t> restless() const override { return restless_; }

 private:
  /// Towards zero, to a multiple of 1/64.
  static double truncate(double number) {
    return std::abs(number) < 0x1p52
               ? static_cast<double>(static_cast<std::int64_t>(number * 64)) / 64
               : number;
  }

  LocalValues<double> threshold_;
  LocalValues<double> decay_;
  LocalValues<double> bias_;
  std::vector<double> potentials_;
  std::vector<std::uint8_t> restless_;
};

struct LoihiLif : ModelWithKernel<LoihiKernel> {
  LoihiLif() : ModelWithKernel(traits_of(shipped_program("loihi-lif"))) {}
};

const Registration<NeuronModel, LoihiLif> loihi_lif_registration(
    "loihi-lif", "Leaky integrate-and-fire in 64ths, as in SANA-FE's model of Loihi");

}  // namespace

}  // namespace spikeloom
