#pragma once

#include "importers/onnx/detail/host_part.hpp"

namespace spikeloom::graphs {

/// An input whose elements are those of `signal`, in their own order.
View view_of(const OnnxInput& input, Signal signal);

/// Adds a graph's nodes to `builder`, and returns what is left for the host. Throws one InputError
/// for all the nodes that cannot run.
HostPart translate(const OnnxGraph& graph, Tensors inputs, DeltaBuilder& builder);

/// One tensor, from only the nodes that lead to it. Nothing if one of them cannot run.
std::optional<View> try_translate(const OnnxGraph& graph, const std::string& tensor, Tensors inputs,
                                  DeltaBuilder& builder);

/// Adds one step of a Loop's body, and returns its outputs. Throws NodeError for the first node
/// that cannot run.
std::vector<View> translate_body(const OnnxGraph& body, Tensors inputs, DeltaBuilder& builder);

}  // namespace spikeloom::graphs
