// A neuron model: it counts the steps in which it has input, and fires in every nth.

#include "base/registry.hpp"
#include "network/neuron_values.hpp"
#include "network/neurons/neuron_model.hpp"

namespace {

using namespace spikeloom;

class Kernel : public NeuronKernel {
 public:
  Kernel(const LocalParameters& parameters, std::uint32_t neurons)
      : n_(parameters.at("n")), counts_(neurons) {}

  std::size_t evaluate(Step /*step*/, const NeuronInputs& inputs,
                       std::span<Firing> fired) override {
    std::size_t spikes = 0;
    for (const std::uint32_t neuron : inputs.neurons) {
      if (++counts_[neuron] >= n_[neuron]) {
        counts_[neuron] = 0;
        fired[spikes++] = {neuron};
      }
    }
    return spikes;
  }

 private:
  LocalValues<double> n_;
  std::vector<double> counts_;
};

struct EveryNth : ModelWithKernel<Kernel> {
  EveryNth()
      : ModelWithKernel(
            {.name = "every-nth",
             .parameters = {{"n", 2, "Steps with input from spike to spike"}},
             .state_variables = 1,
             // What one update takes on a processor such as SENECA's.
             .work = {.evaluation = {{Opcode::load, 1}, {Opcode::add, 2}, {Opcode::store, 1}}}}) {}
};

const Registration<NeuronModel, EveryNth> registration("every-nth", "Divides its input's rate");

}  // namespace
