#include "importers/nir/nir_neurons.hpp"

#include <fmt/core.h>
#include <map>
#include "network/programs/interpreter.hpp"
#include "network/programs/program.hpp"

namespace spikeloom::graphs {

namespace {

/// A piece of a program. Each takes its input in r0, and leaves its output there.
struct Part {
  const char* declarations;
  const char* code;
};

constexpr Part input{"parameter bias = 0\nparameter first_bias = 0\nstate sum = first_bias\n",
                     "MLD r0, sum\nMST sum, bias\n"};

constexpr Part integrator{"parameter r = 1\nstate potential = 0\n",
                          "MUL r0, r0, r\nMLD r1, potential\nADD r0, r1, r0\n"};

constexpr Part leak{
    "parameter r = 1\nparameter rest = 0\nparameter rate = 1\nstate potential = 0\n",
    R"(MUL r0, r0, r
MLD r1, potential
SUB r2, rest, r1
ADD r0, r2, r0
MUL r0, r0, rate
ADD r0, r1, r0
)"};

constexpr Part synapse{"parameter w_in = 1\nparameter synapse_rate = 1\nstate current = 0\n",
                       R"(MUL r0, r0, w_in
MLD r1, current
SUB r0, r0, r1
MUL r0, r0, synapse_rate
ADD r0, r1, r0
MST current, r0
)"};

constexpr Part comparison{"parameter threshold = 1\n", "GTH r3, r0, threshold\n"};
constexpr Part scaling{"parameter per_unit = 1\n", "MUL r3, r0, per_unit\n"};
constexpr Part reset_to_value{"parameter reset = 0\n",
                              "SUB r1, reset, r0\nMUL r1, r1, r3\nADD r0, r0, r1\n"};
constexpr Part subtraction{"", "MUL r1, r3, threshold\nSUB r0, r0, r1\n"};
constexpr Part storing{"", "MST potential, r0\n"};

constexpr const char* integration = R"(integrate:
MLD r0, sum
repeat
MLD r1, weight
MUL r1, r1, value
ADD r0, r0, r1
end
MST sum, r0
)";

}  // namespace

std::optional<NirNeuron> NirNeuron::of_type(std::string_view type) {
  using enum Membrane;
  static const std::map<std::string_view, NirNeuron> types{
      {"Threshold", {false, none, true}}, {"I", {false, integrating, false}},
      {"IF", {false, integrating, true}}, {"LI", {false, leaky, false}},
      {"LIF", {false, leaky, true}},      {"CubaLI", {true, leaky, false}},
      {"CubaLIF", {true, leaky, true}}};
  const auto found = types.find(type);
  return found == types.end() ? std::nullopt : std::optional(found->second);
}

std::shared_ptr<const NeuronModel> NirNeuron::make_model() const {
  const bool has_potential = membrane != Membrane::none;
  std::string declarations;
  std::string code;
  for (const auto& [is_needed, part] :
       {std::pair{true, input},
        {has_synapse, synapse},
        {membrane == Membrane::integrating, integrator},
        {membrane == Membrane::leaky, leak},
        {spikes, comparison},
        {!spikes, scaling},
        {spikes && has_potential, reset == Reset::value ? reset_to_value : subtraction},
        {has_potential, storing}}) {
    declarations += is_needed ? part.declarations : "";
    code += is_needed ? part.code : "";
  }
  const std::string text =
      fmt::format("update {}\nspikes {}\n{}{}evaluate:\n{}EVC r3\n",
                  is_event_driven ? "on-input" : "every-step", spikes ? "binary" : "graded",
                  declarations, integration, code);
  return interpret(parse_program(text, "a NIR neuron"));
}

}  // namespace spikeloom::graphs
