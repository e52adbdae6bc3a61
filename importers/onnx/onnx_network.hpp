#pragma once

#include "importers/graphs/delta_builder.hpp"
#include "importers/onnx/onnx_graph.hpp"

namespace spikeloom::graphs {

/// Adds the nodes of a graph with one input to `builder`, and returns its first output. Throws
/// InputError, naming the nodes, for those that are unsupported or that only the host can run.
PopulationId add_onnx_nodes(const OnnxGraph& graph, Signal input, DeltaBuilder& builder);

}  // namespace spikeloom::graphs
