#pragma once

namespace onnx {
class GraphProto;
}

namespace spikeloom::graphs {

/// Where PyTorch does not know an axis's extent, it writes a squeeze as an If. This makes each
/// such node a spikeloom.SqueezeIf, which takes the condition after the inputs of Squeeze.
void rewrite_conditional_squeezes(onnx::GraphProto& graph);

}  // namespace spikeloom::graphs
