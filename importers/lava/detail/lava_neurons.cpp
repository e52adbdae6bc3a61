// The arithmetic is that of the bit-accurate CPU models of lava-nc 0.10.

#include "importers/lava/detail/lava_neurons.hpp"

#include <fmt/core.h>
#include "network/programs/detail/integration.hpp"
#include "network/programs/interpreter.hpp"

namespace spikeloom::lava {

namespace {

std::shared_ptr<const NeuronModel> make_model(std::string_view declarations,
                                              std::string_view evaluation) {
  constexpr const char* frame = R"({}
{}evaluate:
MLD r0, sum
MST sum, 0
{}
EVC r0
)";
  return interpret(parse_program(fmt::format(frame, declarations, weighted_integration, evaluation),
                                 "a Lava neuron"));
}

/// Loads a state into r1, and adds what it keeps of that to r0, rounded towards zero.
std::string add_decayed(std::string_view state) {
  return fmt::format(R"(MLD r1, {0}
MUL r2, r1, {0}_keep
GTH r3, 0, r2
MUL r3, r3, 4095
ADD r2, r2, r3
SHR r2, r2, 12
ADD r0, r0, r2
)",
                     state);
}

/// A current that passes 2^23 either way wraps round.
constexpr const char* wrap_current = R"(GTH r2, r0, 8388608
GTH r3, -8388607, r0
SUB r2, r3, r2
SHL r2, r2, 24
ADD r0, r0, r2
)";

constexpr const char* saturate_and_fire = R"(MIN r0, r0, 8388607
MAX r2, r0, -8388607
GTH r0, r2, threshold
MUL r3, r0, r2
SUB r2, r2, r3
MST potential, r2
)";

}  // namespace

std::shared_ptr<const NeuronModel> make_cuba_model(CubaParts parts) {
  std::string declarations = fmt::format(
      "update {}\nspikes {}\nparameter threshold = 0\nparameter potential_keep = 0\nstate "
      "potential = 0\n",
      parts.has_bias ? "every-step" : "while-active", parts.sends_potential ? "graded" : "binary");
  // An input layer can get fractions, which Lava would never see.
  std::string code = "SHR r0, r0, 0\nSHL r0, r0, 6\n";
  if (parts.has_current) {
    declarations += "parameter current_keep = 0\nstate current = 0\n";
    code += add_decayed("current") + wrap_current + "MST current, r0\n";
  } else {
    code += wrap_current;
  }
  if (parts.has_bias) {
    declarations += "parameter bias = 0\n";
    code += "ADD r0, r0, bias\n";
  }
  code += add_decayed("potential") + saturate_and_fire;
  if (parts.sends_potential) {
    code += "SUB r0, r2, r1";
  }
  return make_model(declarations, code);
}

std::shared_ptr<const NeuronModel> make_delta_model() {
  return make_model(R"(update every-step
spikes graded
parameter bias = 0
parameter shift = 0
parameter threshold = 0
state sent = 0)",
                    R"(ADD r0, r0, bias
SHR r0, r0, 0
SHL r0, r0, shift
MLD r1, sent
SUB r0, r0, r1
ABS r2, r0
GTH r2, threshold, r2
EQL r2, r2, 0
MUL r0, r0, r2
ADD r1, r1, r0
MST sent, r1
SHR r0, r0, 6)");
}

std::shared_ptr<const NeuronModel> make_sigma_model() {
  return make_model("update on-input\nspikes graded\nparameter bias = 0\nstate sum = bias", "");
}

}  // namespace spikeloom::lava
