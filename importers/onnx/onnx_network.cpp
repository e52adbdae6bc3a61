#include "importers/onnx/onnx_network.hpp"

#include "importers/onnx/detail/translator.hpp"

namespace spikeloom::graphs {

PopulationId add_onnx_nodes(const OnnxGraph& graph, Signal input, DeltaBuilder& builder) {
  OnnxInput declared{.name = graph.input, .shape = input.extents, .batch_axis = 0};
  declared.shape.insert(declared.shape.begin(), 1);
  const View view =
      view_of(graph.inputs.empty() ? declared : graph.inputs.front(), std::move(input));
  builder.check(view.size() == view.signal->size(), "the input does not have the model's size");
  const HostPart host = translate(graph, {{graph.input, view}}, builder);
  builder.check(host.nodes.empty(), "the model ends with work for the host",
                "Read it up to the input of that node.");
  const OnnxNode last{.name = graph.output};
  return builder.population_for(
      Call(last, {}, builder, graph.opset).arranged(host.sources.front().view));
}

}  // namespace spikeloom::graphs
