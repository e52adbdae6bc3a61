#include "importers/nir/nir_neurons.hpp"

#include <fmt/core.h>
#include <map>
#include "network/network.hpp"
#include "network/programs/detail/integration.hpp"
#include "network/programs/interpreter.hpp"
#include "network/programs/program.hpp"

namespace spikeloom::graphs {

namespace {

using Gain = StepRules::Gain;
using ResetTime = StepRules::ResetTime;

/// Puts a program together from the parts that a neuron has. r0 carries the value from part to
/// part, r1 is a state as the last step left it, r2 is spare, and r3 is what the neuron sends.
class ProgramWriter {
 public:
  explicit ProgramWriter(const NirNeuron& neuron) : neuron_(neuron), rules_(neuron.rules) {}

  std::string write() {
    declare("parameter bias = 0\nparameter first_bias = 0\nstate sum = first_bias");
    run("MLD r0, sum\nMST sum, bias");
    if (neuron_.has_synapse) {
      add_synapse();
    }
    if (has_potential()) {
      add_membrane();
    }
    if (neuron_.spikes) {
      add_firing();
    } else {
      declare("parameter per_unit = 1");
      run("MUL r3, r0, per_unit");
    }
    if (has_potential()) {
      store_potential();
    }
    const bool is_binary = neuron_.spikes && !neuron_.fires_often();
    return fmt::format("update {}\nspikes {}\n{}{}evaluate:\n{}EVC r3\n",
                       neuron_.is_event_driven ? "on-input" : "every-step",
                       is_binary ? "binary" : "graded", declarations_, weighted_integration, code_);
  }

 private:
  bool has_potential() const { return neuron_.membrane != NirNeuron::Membrane::none; }
  void declare(std::string_view lines) { declarations_.append(lines).append("\n"); }
  void run(std::string_view lines) { code_.append(lines).append("\n"); }

  void add_synapse() {
    if (rules_.w_in == Gain::stored) {
      declare("parameter w_in = 1");
      run("MUL r0, r0, w_in");
    }
    declare("parameter synapse_rate = 1\nstate current = 0");
    run("MLD r1, current");
    if (rules_.w_in == Gain::stored) {
      run("SUB r0, r0, r1\nMUL r0, r0, synapse_rate\nADD r0, r1, r0");
    } else {
      run("ADD r0, r1, r0");
      run(fmt::format("MUL r2, {}, synapse_rate", rules_.w_in == Gain::whole ? "r1" : "r0"));
      run("SUB r0, r0, r2");
    }
    run("MST current, r0");
  }

  void add_membrane() {
    const bool leaks = neuron_.membrane == NirNeuron::Membrane::leaky;
    if (rules_.r == Gain::stored) {
      declare("parameter r = 1");
      run("MUL r0, r0, r");
    }
    if (leaks) {
      declare("parameter rest = 0\nparameter rate = 1");
    }
    declare(rules_.starts_at == StepRules::Start::zero
                ? "state potential = 0"
                : "parameter initial = 0\nstate potential = initial");
    run("MLD r1, potential");
    if (leaks && rules_.r == Gain::stored) {
      run("SUB r2, rest, r1\nADD r0, r2, r0\nMUL r0, r0, rate");
    }
    run("ADD r0, r1, r0");
    if (leaks && rules_.r != Gain::stored) {
      run(fmt::format("SUB r2, rest, {}", rules_.r == Gain::whole ? "r1" : "r0"));
      run("MUL r2, r2, rate\nADD r0, r0, r2");
    }
  }

  void add_firing() {
    declare("parameter threshold = 1");
    const bool resets = neuron_.resets() && neuron_.reset != Reset::none;
    if (resets && neuron_.reset == Reset::value) {
      declare("parameter reset = 0");
    }
    const char* tested = "r0";
    if (resets && rules_.reset_acts != ResetTime::at_once) {
      count_spikes("r1");
      tested = rules_.reset_acts == ResetTime::next_step ? "r0" : "r4";
      apply_reset(tested);
    }
    count_spikes(tested);
    if (resets && rules_.reset_acts != ResetTime::next_step) {
      apply_reset("r0");
    }
  }

  /// Into r3.
  void count_spikes(std::string_view potential) {
    const bool fires_at_threshold = rules_.fires == StepRules::Firing::at_or_above;
    if (!neuron_.fires_often()) {
      run(fmt::format(fmt::runtime(fires_at_threshold ? "GTH r3, threshold, {}\nSUB r3, 1, r3"
                                                      : "GTH r3, {}, threshold"),
                      potential));
      return;
    }
    // A shift by 0 takes the floor. The thresholds strictly below x number -1 - floor(-x).
    run(fmt::format("DIV r3, {}, threshold", potential));
    run(fires_at_threshold ? "SHR r3, r3, 0" : "SUB r3, 0, r3\nSHR r3, r3, 0\nSUB r3, -1, r3");
    run("MAX r3, r3, 0");
    if (rules_.spikes_per_step < graded_peak) {
      run(fmt::format("MIN r3, r3, {}", rules_.spikes_per_step));
    }
  }

  /// Of r0, for the spikes in r3.
  void apply_reset(std::string_view destination) {
    if (neuron_.reset == Reset::subtract) {
      run(fmt::format("MUL r1, r3, threshold\nSUB {}, r0, r1", destination));
      return;
    }
    run("SUB r1, reset, r0");
    run(neuron_.fires_often() ? "MIN r2, r3, 1\nMUL r1, r1, r2" : "MUL r1, r1, r3");
    run(fmt::format("ADD {}, r0, r1", destination));
  }

  void store_potential() {
    if (rules_.floor) {
      declare("parameter floor = 0");
      run("MAX r0, r0, floor");
    }
    run("MST potential, r0");
  }

  const NirNeuron& neuron_;
  const StepRules& rules_;
  std::string declarations_;
  std::string code_;
};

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
  return interpret(parse_program(ProgramWriter(*this).write(), "a NIR neuron"));
}

}  // namespace spikeloom::graphs
