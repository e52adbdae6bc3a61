#pragma once

#include <optional>
#include <span>
#include <string_view>
#include "importers/nir/nir_neurons.hpp"

namespace spikeloom::graphs {

/// A library that trains spiking networks: how its neurons run at their default settings, and what
/// its exporter to NIR leaves out.
struct Framework {
  std::string_view name;
  double dt;  ///< In the unit of the exported time constants.
  /// The real time of such a step, if it has one.
  std::optional<double> step_s;
  bool has_other_dts;    ///< Whether it can export for another `dt`.
  bool has_steps_first;  ///< Whether its arrays are by step and then sample.
  Reset reset;
  /// For a neuron whose parts and reset are known.
  StepRules (*rules_for)(const NirNeuron& neuron);
};

std::span<const Framework> frameworks();

}  // namespace spikeloom::graphs
