#pragma once

#include <memory>
#include <optional>
#include <string_view>
#include "importers/nir/nir_rules.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom::graphs {

/// NIR's neurons are all made of these parts. With none of them, it passes its input on.
struct NirNeuron {
  enum class Membrane : std::uint8_t { none, integrating, leaky };

  bool has_synapse = false;
  Membrane membrane = Membrane::none;
  bool spikes = false;
  Reset reset = Reset::value;
  /// Whether it can do nothing in a step without input.
  bool is_event_driven = false;
  StepRules rules{};
  bool is_recurrent = false;  ///< Whether an edge that closes a cycle ends at it.

  bool resets() const { return spikes && membrane != Membrane::none; }
  /// Whether it can fire several times in a step, which it sends as one graded spike.
  bool fires_often() const { return resets() && rules.spikes_per_step > 1; }

  /// Nothing if the type is no neuron.
  static std::optional<NirNeuron> of_type(std::string_view type);

  /// A program with only the instructions that it needs. Its parameters are among: bias,
  /// first_bias, w_in, synapse_rate, r, rest, rate, initial, threshold, reset, floor and per_unit.
  std::shared_ptr<const NeuronModel> make_model() const;
};

}  // namespace spikeloom::graphs
