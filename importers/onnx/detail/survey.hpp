// What must be known of a graph before its first layer is made.
#pragma once

#include "importers/onnx/detail/view.hpp"

namespace spikeloom::graphs {

/// How the host sends an input.
struct InputLayout {
  Extents extents;
  /// For each neuron, the element that it stands for. Empty if they have the same numbers.
  Order order{};
};

/// By channel and place, as the first node that slides over it would have it, if there is one.
std::optional<InputLayout> preferred_layout(const OnnxGraph& graph, const OnnxInput& input,
                                            const std::string& file);

/// The step to which the model rounds an input before it does anything else with it.
std::optional<double> own_step_of(const OnnxGraph& graph, const OnnxInput& input);

/// Whether the model rounds any value that depends on its inputs.
bool rounds_activations(const OnnxGraph& graph);

/// Whether the first output is that of a Sigmoid.
bool ends_with_sigmoid(const OnnxGraph& graph);

}  // namespace spikeloom::graphs
