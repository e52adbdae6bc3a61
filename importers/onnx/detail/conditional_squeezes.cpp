#include "importers/onnx/detail/conditional_squeezes.hpp"

#include <onnx/onnx_pb.h>
#include <algorithm>

namespace spikeloom::graphs {

namespace {

const onnx::GraphProto& branch_of(const onnx::NodeProto& node, const std::string& name) {
  const auto found = std::ranges::find_if(
      node.attribute(), [&name](const auto& each) { return each.name() == name; });
  return found == node.attribute().end() ? onnx::GraphProto::default_instance() : found->g();
}

/// Null unless a branch is constants, and then one node of this type that gives its output.
const onnx::NodeProto* only_work_of(const onnx::GraphProto& branch, const std::string& type) {
  const auto work = std::ranges::find_if(
      branch.node(), [](const auto& node) { return node.op_type() != "Constant"; });
  if (branch.node().end() - work != 1 || branch.output_size() != 1) {
    return nullptr;
  }
  const bool fits = work->op_type() == type && work->input_size() > 0 && work->output_size() == 1 &&
                    work->output(0) == branch.output(0).name();
  return fits ? &*work : nullptr;
}

void rewrite_if_squeeze(onnx::GraphProto& graph, int index) {
  const onnx::NodeProto choice = graph.node(index);
  const onnx::GraphProto& branch = branch_of(choice, "then_branch");
  const onnx::NodeProto* const squeeze = only_work_of(branch, "Squeeze");
  const onnx::NodeProto* const copy = only_work_of(branch_of(choice, "else_branch"), "Identity");
  if (squeeze == nullptr || copy == nullptr || squeeze->input(0) != copy->input(0) ||
      choice.input_size() != 1 || choice.output_size() != 1) {
    return;
  }
  for (int constant = 0; constant < branch.node_size() - 1; ++constant) {
    *graph.add_node() = branch.node(constant);
  }
  graph.mutable_initializer()->MergeFrom(branch.initializer());
  onnx::NodeProto& node = *graph.mutable_node(index);
  node.set_domain("spikeloom");
  node.set_op_type("SqueezeIf");
  *node.mutable_attribute() = squeeze->attribute();
  node.set_input(0, squeeze->input(0));
  node.add_input(squeeze->input_size() > 1 ? squeeze->input(1) : "");
  node.add_input(choice.input(0));
}

}  // namespace

void rewrite_conditional_squeezes(onnx::GraphProto& graph) {
  for (int index = 0; index < graph.node_size(); ++index) {
    if (graph.node(index).op_type() == "If") {
      rewrite_if_squeeze(graph, index);
    }
  }
}

}  // namespace spikeloom::graphs
