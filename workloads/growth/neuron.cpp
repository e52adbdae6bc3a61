#include "workloads/growth/neuron.hpp"

#include <fmt/core.h>
#include <cmath>
#include "base/registry.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom::growth {

namespace {

class Kernel : public NeuronKernel {
 public:
  Kernel(const LocalParameters& parameters, std::uint32_t neurons)
      : constants_{parameters.at("k").front(), parameters.at("lambda").front(),
                   parameters.at("epsilon").front(), parameters.at("w").front()},
        gain_(parameters.at("scale").front() * value_unit),
        row_sum_(parameters.at("row_sum")),
        b_plus_(parameters.at("b_plus")),
        b_minus_(parameters.at("b_minus")) {
    const double initial = parameters.at("initial").front();
    states_.assign(neurons, {initial, initial});
  }

  bool is_self_contained() const override { return true; }

  std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) override {
    for (std::size_t i = 0; i < inputs.neurons.size(); ++i) {
      const std::uint32_t neuron = inputs.neurons[i];
      auto& [plus, minus] = states_[neuron];
      // At first all components are equal. From then on they are 1/2 plus and minus what was sent.
      const double level = step == 0 ? plus : 0.5;
      const double common = constants_.k - row_sum_[neuron] * level;
      const double opposed = gain_ * inputs.input[i];
      const double psi = step == 0 ? penalty(plus - 0.5) : penalty(sent(plus) * value_unit);
      const double f_plus = common + b_plus_[neuron] - opposed - psi;
      const double f_minus = common + b_minus_[neuron] + opposed + (step == 0 ? -psi : psi);
      const bool both_positive = f_plus > 0 && f_minus > 0;
      if (!both_positive) {
        report_breakdown(step);
      }
      const double total = plus * f_plus + minus * f_minus;
      plus = plus * f_plus / total;
      minus = minus * f_minus / total;
      fired[i] = {neuron, sent(plus)};
    }
    return inputs.neurons.size();
  }

  double state(std::size_t variable, std::uint32_t neuron) const override {
    return variable == 1 ? states_[neuron].plus : states_[neuron].minus;
  }

 private:
  struct State {
    double plus;
    double minus;
  };

  static std::int32_t sent(double plus) { return spike_value((plus - 0.5) / value_unit); }

  /// Lambda times psi.
  double penalty(double u) const {
    const double size = std::abs(u) <= constants_.epsilon ? constants_.w : 1;
    return u == 0 ? 0 : std::copysign(constants_.lambda * size, u);
  }

  [[noreturn]] static void report_breakdown(Step step) {
    throw InputError({},
                     fmt::format("in iteration {}, a neuron's growth factor is not positive", step),
                     "Lower workload.max_row_sum, or make the stimulus smaller.");
  }

  Constants constants_;
  double gain_;
  LocalValues<double> row_sum_;
  LocalValues<double> b_plus_;
  LocalValues<double> b_minus_;
  std::vector<State> states_;
};

NeuronTraits traits() {
  using enum Opcode;
  const Constants usual;
  return {.name = "growth-transform",
          .parameters = {{"k", usual.k, "Keeps the growth factors positive"},
                         {"lambda", usual.lambda, "The weight of the penalty"},
                         {"epsilon", usual.epsilon, "The half-width of the spiking window"},
                         {"w", usual.w, "The penalty within that window"},
                         {"scale", 1, "The factor on the coupling"},
                         {"initial", 0.5, "Both components at first"},
                         {"row_sum", 0, "Of its row of the scaled coupling"},
                         {"b_plus", 0, "The coupling times the stimulus, for P+"},
                         {"b_minus", 0, "The same for P-"}},
          .event_driven = false,
          .graded = true,
          .state_variables = 2,
          // The kernel's own arithmetic, counted by kind.
          .work = {.evaluation = {{load, 3},
                                  {store, 3},
                                  {add, 6},
                                  {subtract, 6},
                                  {multiply, 8},
                                  {divide, 2},
                                  {greater, 3},
                                  {absolute, 1},
                                  {round, 1}}},
          .state_names = {"p_plus", "p_minus"}};
}

struct Model : ModelWithKernel<Kernel> {
  Model() : ModelWithKernel(growth::traits()) {}
};

const Registration<NeuronModel, Model> neuron_registration(
    "growth-transform", "Two components that grow by factors, and exchange a value on every step");

}  // namespace

}  // namespace spikeloom::growth
