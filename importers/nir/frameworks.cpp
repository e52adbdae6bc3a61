// The rules of snnTorch 1.0, Norse 1.1, Sinabs 3.1, SpikingJelly 2.0 and Rockpool 3.1.
// tests/recorded/nir_frameworks.py runs those packages for the tests.

#include "importers/nir/frameworks.hpp"

#include <array>
#include "network/network.hpp"

namespace spikeloom::graphs {

namespace {

StepRules snntorch_rules(const NirNeuron& neuron) {
  // Leaky alone clears its potential before the next input. The others lose that input too.
  const bool clears_at_once =
      neuron.reset == Reset::value && !neuron.has_synapse && !neuron.is_recurrent;
  return {.reset_acts =
              clears_at_once ? StepRules::ResetTime::at_once : StepRules::ResetTime::next_step,
          .decay = StepRules::Decay::clamped,
          .w_in = StepRules::Gain::whole,
          .r = StepRules::Gain::whole,
          .first_feedback = StepRules::FirstFeedback::bias};
}

StepRules norse_rules(const NirNeuron& neuron) {
  const bool leaks = neuron.membrane == NirNeuron::Membrane::leaky;
  return {.w_in = StepRules::Gain::whole,
          .r = leaks ? StepRules::Gain::stored : StepRules::Gain::whole,
          .starts_at = leaks ? StepRules::Start::v_leak : StepRules::Start::zero};
}

StepRules sinabs_rules(const NirNeuron& neuron) {
  // Only LIF normalises its input. IAF and ExpLeak do not.
  const bool normalises = neuron.spikes && neuron.membrane == NirNeuron::Membrane::leaky;
  return {.fires = StepRules::Firing::at_or_above,
          .spikes_per_step = graded_peak,
          .decay = StepRules::Decay::exponential,
          .r = normalises ? StepRules::Gain::stored : StepRules::Gain::whole};
}

StepRules spikingjelly_rules(const NirNeuron& /*neuron*/) {
  return {.fires = StepRules::Firing::at_or_above,
          .starts_at = StepRules::Start::v_reset,
          .rounds_gains = true};
}

StepRules rockpool_rules(const NirNeuron& neuron) {
  // An LI node is an ExpSynTorch, which is a synapse.
  return {.fires = StepRules::Firing::at_or_above,
          .spikes_per_step = 1 << 16,
          .decay = StepRules::Decay::exponential,
          .w_in = StepRules::Gain::decayed,
          .r = neuron.spikes ? StepRules::Gain::whole : StepRules::Gain::decayed};
}

// Norse's exporter multiplies each time constant by its step of 1 ms.
constexpr std::array<Framework, 5> known_frameworks{{
    {.name = "snntorch",
     .dt = 1e-4,
     .step_s = 1e-4,
     .has_other_dts = false,
     .has_steps_first = true,
     .reset = Reset::subtract,
     .rules_for = snntorch_rules},
    {.name = "norse",
     .dt = 1e-6,
     .step_s = 1e-3,
     .has_other_dts = true,
     .has_steps_first = true,
     .reset = Reset::value,
     .rules_for = norse_rules},
    {.name = "sinabs",
     .dt = 1,
     .step_s = std::nullopt,
     .has_other_dts = false,
     .has_steps_first = false,
     .reset = Reset::subtract,
     .rules_for = sinabs_rules},
    {.name = "spikingjelly",
     .dt = 1e-4,
     .step_s = 1e-4,
     .has_other_dts = true,
     .has_steps_first = true,
     .reset = Reset::value,
     .rules_for = spikingjelly_rules},
    {.name = "rockpool",
     .dt = 1e-3,
     .step_s = 1e-3,
     .has_other_dts = true,
     .has_steps_first = false,
     .reset = Reset::subtract,
     .rules_for = rockpool_rules},
}};

}  // namespace

std::span<const Framework> frameworks() {
  return known_frameworks;
}

}  // namespace spikeloom::graphs
