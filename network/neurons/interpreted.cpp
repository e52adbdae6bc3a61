// The shipped models that have no compiled kernel.

#include "base/registry.hpp"
#include "network/programs/interpreter.hpp"
#include "network/programs/program.hpp"

namespace spikeloom {

namespace {

class Interpreted : public NeuronModel {
 public:
  explicit Interpreted(std::string_view name) : Interpreted(interpret(shipped_program(name))) {}

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                            const NeuronSet& neurons) const override {
    return inner_->make_kernel(parameters, neurons);
  }

 private:
  explicit Interpreted(std::shared_ptr<const NeuronModel> inner)
      : NeuronModel(inner->traits()), inner_(std::move(inner)) {}

  std::shared_ptr<const NeuronModel> inner_;
};

struct IntegrateAndFire : Interpreted {
  IntegrateAndFire() : Interpreted("if") {}
};
struct CubaLif : Interpreted {
  CubaLif() : Interpreted("cuba-lif") {}
};
struct Izhikevich : Interpreted {
  Izhikevich() : Interpreted("izhikevich") {}
};
struct HodgkinHuxley : Interpreted {
  HodgkinHuxley() : Interpreted("hodgkin-huxley") {}
};

const Registration<NeuronModel, IntegrateAndFire> plain("if", "Integrate-and-fire, without a leak");
const Registration<NeuronModel, CubaLif> current_based(
    "cuba-lif", "Leaky integrate-and-fire behind a decaying synaptic current");
const Registration<NeuronModel, Izhikevich> izhikevich(
    "izhikevich", "Izhikevich's two-variable neuron, by forward Euler");
const Registration<NeuronModel, HodgkinHuxley> hodgkin_huxley(
    "hodgkin-huxley", "The squid axon of Hodgkin and Huxley, by forward Euler");

}  // namespace

}  // namespace spikeloom
