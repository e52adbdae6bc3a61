// Neurons that send the changes of an ordinary activation as graded spikes.

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/registry.hpp"
#include "network/neuron_values.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {
namespace {

double rectify(double sum) {
  return std::max(sum, 0.0);
}

double identity(double sum) {
  return sum;
}

// These two take the same steps as their programs, so that they round alike.
double sigmoid(double sum) {
  return 1 / (std::exp(-sum) + 1);
}

double hyperbolic_tangent(double sum) {
  return 1 - 2 / (std::exp(sum + sum) + 1);
}

/// Keeps each neuron's running sum, and the activation that its targets know of.
/// `Rule::change` updates the latter, and returns the value to send.
template <typename Rule>
class DeltaKernel : public NeuronKernel {
 public:
  DeltaKernel(const LocalParameters& parameters, std::uint32_t neurons)
      : rule_(parameters), states_(neurons) {
    const LocalValues<double> bias(parameters.at("bias"));
    for (std::uint32_t neuron = 0; neuron < neurons; ++neuron) {
      states_[neuron].sum = bias[neuron];
    }
  }

  bool is_self_contained() const override { return true; }

  std::size_t evaluate(Step /*step*/, const NeuronInputs& inputs,
                       std::span<Firing> fired) override {
    std::size_t count = 0;
    for (std::size_t i = 0; i < inputs.neurons.size(); ++i) {
      const std::uint32_t neuron = inputs.neurons[i];
      State& state = states_[neuron];
      state.sum += inputs.input[i];
      const std::int32_t value = spike_value(rule_.change(neuron, state.sum, state.known));
      fired[count] = {neuron, value};
      count += value != 0 ? 1 : 0;
    }
    return count;
  }

  double state(std::size_t /*variable*/, std::uint32_t neuron) const override {
    return states_[neuron].known;
  }

 private:
  struct State {
    double sum = 0;
    double known = 0;
  };

  Rule rule_;
  std::vector<State> states_;
};

template <double (*Activation)(double)>
class Quantiser {
 public:
  explicit Quantiser(const LocalParameters& parameters) : step_(parameters.at("step")) {}

  double change(std::uint32_t neuron, double sum, double& level) const {
    const double before = std::exchange(level, round_to_even(Activation(sum) / step_[neuron]));
    return level - before;
  }

 private:
  LocalValues<double> step_;
};

class SigmaDeltaRule {
 public:
  explicit SigmaDeltaRule(const LocalParameters& parameters)
      : threshold_(parameters.at("threshold")), scale_(scales_for(parameters.at("shift"))) {}

  double change(std::uint32_t neuron, double sum, double& sent) const {
    double change = rectify(sum) - sent;
    change = threshold_[neuron] > std::abs(change) ? 0 : change;
    sent += change;
    return std::floor(change * scale_[neuron]);
  }

 private:
  static std::vector<double> scales_for(std::vector<double> shifts) {
    for (double& shift : shifts) {
      shift = std::exp2(-std::trunc(shift));
    }
    return shifts;
  }

  LocalValues<double> threshold_;
  LocalValues<double> scale_;
};

template <double (*Activation)(double)>
using QuantisedModel = ModelWithKernel<DeltaKernel<Quantiser<Activation>>>;

struct Quantised : QuantisedModel<rectify> {
  Quantised() : ModelWithKernel(traits_of(shipped_program("quantised"))) {}
};

struct QuantisedLinear : QuantisedModel<identity> {
  QuantisedLinear() : ModelWithKernel(traits_of(shipped_program("quantised-linear"))) {}
};

struct QuantisedSigmoid : QuantisedModel<sigmoid> {
  QuantisedSigmoid() : ModelWithKernel(traits_of(shipped_program("quantised-sigmoid"))) {}
};

struct QuantisedTanh : QuantisedModel<hyperbolic_tangent> {
  QuantisedTanh() : ModelWithKernel(traits_of(shipped_program("quantised-tanh"))) {}
};

struct SigmaDelta : ModelWithKernel<DeltaKernel<SigmaDeltaRule>> {
  SigmaDelta() : ModelWithKernel(traits_of(shipped_program("sigma-delta"))) {}
};

const Registration<NeuronModel, Quantised> quantised(
    "quantised", "Sends each change of a rounded ReLU, as SENSIM's neuron does");
const Registration<NeuronModel, QuantisedLinear> linear("quantised-linear",
                                                        "Sends each change of its rounded sum");
const Registration<NeuronModel, QuantisedSigmoid> logistic(
    "quantised-sigmoid", "Sends each change of a rounded sigmoid");
const Registration<NeuronModel, QuantisedTanh> tangent("quantised-tanh",
                                                       "Sends each change of a rounded tanh");
const Registration<NeuronModel, SigmaDelta> sigma_delta(
    "sigma-delta", "Sends the change of a ReLU once it reaches a threshold, as Lava's does");

}  // namespace
}  // namespace spikeloom
