#include "importers/onnx/detail/loop_captures.hpp"

#include <onnx/onnx_pb.h>
#include <set>

namespace spikeloom::graphs {

namespace {

std::set<std::string> captured_by(const onnx::GraphProto& body) {
  std::set<std::string> names;
  for (const onnx::NodeProto& node : body.node()) {
    names.insert(node.input().begin(), node.input().end());
  }
  for (const onnx::ValueInfoProto& output : body.output()) {
    names.insert(output.name());
  }
  for (const onnx::NodeProto& node : body.node()) {
    for (const std::string& output : node.output()) {
      names.erase(output);
    }
  }
  for (const onnx::ValueInfoProto& input : body.input()) {
    names.erase(input.name());
  }
  for (const onnx::TensorProto& tensor : body.initializer()) {
    names.erase(tensor.name());
  }
  names.erase("");
  return names;
}

}  // namespace

void pass_captured_tensors(onnx::GraphProto& graph) {
  for (onnx::NodeProto& node : *graph.mutable_node()) {
    if (node.op_type() != "Loop" || node.attribute_size() != 1 || !node.attribute(0).has_g()) {
      continue;
    }
    onnx::GraphProto& body = *node.mutable_attribute(0)->mutable_g();
    const std::set<std::string> captured = captured_by(body);
    for (const std::string& name : captured) {
      node.add_input(name);
      body.add_input()->set_name(name);
    }
    onnx::AttributeProto& count = *node.add_attribute();
    count.set_name("captured");
    count.add_ints(std::ssize(captured));
  }
}

}  // namespace spikeloom::graphs
