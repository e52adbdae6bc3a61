#pragma once

#include "importers/graphs/delta_builder.hpp"
#include "importers/onnx/onnx_graph.hpp"

namespace spikeloom::graphs {

/// Adds a graph's nodes to `builder`, and returns its output. Throws InputError, naming the node,
/// for one that is unsupported.
PopulationId add_onnx_nodes(const OnnxGraph& graph, Signal input, DeltaBuilder& builder);

}  // namespace spikeloom::graphs
