#pragma once

namespace onnx {
class GraphProto;
}

namespace spikeloom::graphs {

/// A Loop's body may read tensors of the graph around it. This makes them the last inputs of both
/// the node and its body, and gives the node their count as the attribute `captured`.
void pass_captured_tensors(onnx::GraphProto& graph);

}  // namespace spikeloom::graphs
