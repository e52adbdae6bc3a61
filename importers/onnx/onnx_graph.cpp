// Only the files that read a model see protobuf, whose headers are slow to compile.

#include "importers/onnx/onnx_graph.hpp"

#include <fmt/core.h>
#include <onnx/onnx_pb.h>
#include <algorithm>
#include <cmath>
#include <set>
#include "base/detail/file_kinds.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/conditional_squeezes.hpp"
#include "importers/onnx/detail/loop_captures.hpp"
#include "importers/onnx/detail/tensor_reader.hpp"

namespace spikeloom::graphs {

namespace {

bool is_standard_domain(const std::string& domain) {
  return domain.empty() || domain == "ai.onnx";
}

/// QONNX's operators have been written under several domains.
std::string full_type(const onnx::NodeProto& node) {
  const std::string& domain = node.domain();
  if (domain == "onnx.brevitas" || domain.ends_with(".custom_op.general")) {
    return "qonnx." + node.op_type();
  }
  return is_standard_domain(domain) ? node.op_type() : domain + "." + node.op_type();
}

std::vector<std::string> with_first(const std::string& first, std::vector<std::string> later) {
  later.insert(later.begin(), first);
  return later;
}

onnx::ModelProto parse_onnx_model(const FileName& file, InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  onnx::ModelProto model;
  if (model.ParseFromString(bytes) && model.has_graph()) {
    return model;
  }
  if (const FileKind* kind = bytes.starts_with('\x08') ? nullptr : find_file_kind(bytes)) {
    throw InputError({file.path}, fmt::format("this is {}, and no ONNX model", kind->name),
                     kind->remedy);
  }
  throw InputError({file.path},
                   bytes.empty() ? "the file is empty" : "this is not a whole ONNX model",
                   "Export the model again.");
}

class OnnxReader {
 public:
  OnnxReader(const onnx::GraphProto& proto, std::int64_t opset, const FileName& file,
             TensorReader& tensors)
      : proto_(proto), file_(file), tensors_(tensors) {
    graph_.opset = opset;
    for (int index = 0; index < proto_.node_size(); ++index) {
      for (const std::string& name : proto_.node(index).output()) {
        check(name.empty() || producers_.emplace(name, index).second,
              "two nodes compute " + quote(name));
      }
    }
    producers_.erase("");
  }

  OnnxGraph read(const std::string& output) {
    choose_outputs(output);
    for (const int index : in_order(find_needed_nodes())) {
      add_node(proto_.node(index), read_body_of(proto_.node(index)));
    }
    read_needed_constants();
    for (const onnx::ValueInfoProto& input : proto_.input()) {
      if (!graph_.constants.contains(input.name()) && needed_.erase(input.name()) > 0) {
        graph_.inputs.push_back(read_input(input));
      }
    }
    check(!graph_.inputs.empty(), "the output depends on no input");
    graph_.input = graph_.inputs.front().name;
    graph_.input_extents = graph_.inputs.front().extents();
    return std::move(graph_);
  }

 private:
  void check(bool holds, std::string_view cause,
             std::string_view remedy = "Export the model again.") const {
    if (!holds) {
      throw InputError({file_.path}, cause, remedy);
    }
  }

  void read_needed_constants() {
    for (const onnx::TensorProto& tensor : proto_.initializer()) {
      if (needed_.contains(tensor.name())) {
        graph_.constants[tensor.name()] = tensors_.read(tensor);
      }
    }
  }

  /// Null unless it is a Loop.
  std::shared_ptr<const OnnxGraph> read_body_of(const onnx::NodeProto& node) const {
    if (node.op_type() != "Loop" || node.attribute_size() == 0 ||
        node.attribute(0).g().output_size() == 0) {
      return nullptr;
    }
    OnnxReader reader(node.attribute(0).g(), graph_.opset, file_, tensors_);
    return std::make_shared<const OnnxGraph>(reader.read_as_body());
  }

  OnnxGraph read_as_body() {
    graph_.output = proto_.output(0).name();
    for (int index = 1; index < proto_.output_size(); ++index) {
      graph_.later_outputs.push_back(proto_.output(index).name());
    }
    for (const int index : in_order(find_needed_nodes())) {
      add_node(proto_.node(index), nullptr);
    }
    read_needed_constants();
    for (const onnx::ValueInfoProto& input : proto_.input()) {
      graph_.inputs.push_back({.name = input.name()});
    }
    return std::move(graph_);
  }

  void choose_outputs(const std::string& wanted) {
    std::vector<std::string> names;
    for (const onnx::ValueInfoProto& output : proto_.output()) {
      names.push_back(output.name());
    }
    if (!wanted.empty()) {
      names = {wanted};
    }
    check(!names.empty(), "the model has no output", "Name a tensor in workload.output.");
    for (const std::string& name : names) {
      if (!producers_.contains(name)) {
        reject_output(name);
      }
    }
    graph_.output = names.front();
    graph_.later_outputs.assign(names.begin() + 1, names.end());
  }

  void reject_output(const std::string& name) const {
    std::vector<std::string> computed;
    computed.reserve(producers_.size());
    for (const auto& [tensor, node] : producers_) {
      computed.push_back(tensor);
    }
    check(false, "no node computes " + quote(name), suggest(name, computed));
  }

  std::set<int> find_needed_nodes() {
    std::set<int> nodes;
    std::vector<std::string> open = graph_.outputs();
    while (!open.empty()) {
      const std::string name = std::move(open.back());
      open.pop_back();
      needed_.insert(name);
      const auto producer = producers_.find(name);
      if (producer != producers_.end() && nodes.insert(producer->second).second) {
        const auto& inputs = proto_.node(producer->second).input();
        open.insert(open.end(), inputs.begin(), inputs.end());
      }
    }
    return nodes;
  }

  /// Each after those that feed it, and otherwise as in the file.
  std::vector<int> in_order(const std::set<int>& nodes) const {
    std::map<int, int> awaited;
    std::map<int, std::vector<int>> readers;
    std::set<int> ready = nodes;
    for (const int node : nodes) {
      for (const std::string& input : proto_.node(node).input()) {
        if (const auto producer = producers_.find(input); producer != producers_.end()) {
          readers[producer->second].push_back(node);
          ++awaited[node];
          ready.erase(node);
        }
      }
    }
    std::vector<int> order;
    while (!ready.empty()) {
      order.push_back(ready.extract(ready.begin()).value());
      for (const int reader : readers[order.back()]) {
        if (--awaited[reader] == 0) {
          ready.insert(reader);
        }
      }
    }
    check(order.size() == nodes.size(), "its nodes form a cycle");
    return order;
  }

  void add_node(const onnx::NodeProto& proto, std::shared_ptr<const OnnxGraph> body) {
    OnnxNode node{.name = proto.name(),
                  .type = full_type(proto),
                  .inputs = {proto.input().begin(), proto.input().end()},
                  .output = proto.output(0),
                  .later_outputs = {proto.output().begin() + 1, proto.output().end()},
                  .body = std::move(body)};
    if (node.name.empty()) {
      node.name = *std::ranges::find_if(proto.output(), std::not_fn(&std::string::empty));
    }
    for (const onnx::AttributeProto& attribute : proto.attribute()) {
      read_attribute(attribute, node);
    }
    if (node.type == "Constant") {
      graph_.constants[node.output] = constant_of(node);
    } else {
      graph_.nodes.push_back(std::move(node));
    }
  }

  void read_attribute(const onnx::AttributeProto& attribute, OnnxNode& node) {
    std::vector<double>& numbers = node.numbers[attribute.name()];
    numbers.assign(attribute.floats().begin(), attribute.floats().end());
    numbers.insert(numbers.end(), attribute.ints().begin(), attribute.ints().end());
    if (attribute.type() == onnx::AttributeProto::FLOAT ||
        attribute.type() == onnx::AttributeProto::INT) {
      numbers = {attribute.f() + static_cast<double>(attribute.i())};
    }
    check(std::ranges::none_of(numbers, [](double number) { return std::isnan(number); }),
          fmt::format("an attribute of the node {} is no number", quote(node.name)));
    node.texts[attribute.name()] =
        attribute.s() + join({attribute.strings().begin(), attribute.strings().end()}, ",");
    if (attribute.has_t()) {
      node.tensor = tensors_.read(attribute.t());
    }
  }

  Tensor constant_of(const OnnxNode& node) const {
    if (node.tensor) {
      return *node.tensor;
    }
    check(node.numbers.size() == 1, fmt::format("the constant {} has no value", quote(node.name)));
    const auto& [kind, values] = *node.numbers.begin();
    const bool is_list = kind.ends_with('s') || values.size() != 1;
    return {
        is_list ? Extents{std::ssize(values)} : Extents{}, values,
        kind.starts_with("value_int") ? whole_range_of(onnx::TensorProto::INT64) : std::nullopt};
  }

  /// The first, but a recurrent node takes its steps, or its directions, before the batch.
  std::size_t batch_axis_of(const std::string& input) const {
    const auto takes_steps_first = [&input](const OnnxNode& node) {
      const bool is_recurrent = node.type == "RNN" || node.type == "GRU" || node.type == "LSTM";
      return is_recurrent && std::ranges::count(node.inputs, input) > 0 &&
             node.number("layout", 0) == 0;
    };
    return std::ranges::any_of(graph_.nodes, takes_steps_first) ? 1 : 0;
  }

  OnnxInput read_input(const onnx::ValueInfoProto& proto) const {
    const auto& type = proto.type().tensor_type();
    OnnxInput input{.name = proto.name(), .whole = whole_range_of(type.elem_type())};
    for (const auto& dimension : type.shape().dim()) {
      input.shape.push_back(std::max<std::int64_t>(dimension.dim_value(), 0));
    }
    check(!input.shape.empty(), fmt::format("the input {} has no shape", quote(input.name)),
          "Export the model with the shapes of its inputs.");
    if (input.shape.size() > 1 || input.shape.front() == 0) {
      const std::size_t axis = std::min(batch_axis_of(input.name), input.shape.size() - 1);
      input.batch_axis = axis;
      input.batch = std::max<std::int64_t>(std::exchange(input.shape[axis], 1), 1);
    }
    check(input.batch <= 1 << 20, fmt::format("its batch of {} is too large", input.batch));
    return input;
  }

  const onnx::GraphProto& proto_;
  const FileName& file_;
  TensorReader& tensors_;
  OnnxGraph graph_;
  std::map<std::string, int> producers_;
  std::set<std::string> needed_;
};

}  // namespace

double OnnxNode::number(const std::string& attribute, double otherwise) const {
  const auto found = numbers.find(attribute);
  return found == numbers.end() || found->second.empty() ? otherwise : found->second.front();
}

Extents OnnxNode::integers(const std::string& attribute, Extents otherwise) const {
  const auto found = numbers.find(attribute);
  if (found == numbers.end() || found->second.empty()) {
    return otherwise;
  }
  Extents whole;
  for (const double value : found->second) {
    whole.push_back(static_cast<std::int64_t>(std::clamp(value, -1e9, 1e9)));
  }
  return whole;
}

std::string OnnxNode::text(const std::string& attribute, const std::string& otherwise) const {
  const auto found = texts.find(attribute);
  return found == texts.end() || found->second.empty() ? otherwise : found->second;
}

std::vector<std::string> OnnxNode::outputs() const {
  return with_first(output, later_outputs);
}

std::vector<std::string> OnnxGraph::outputs() const {
  return with_first(output, later_outputs);
}

Extents OnnxInput::extents() const {
  Extents rest = shape;
  if (batch_axis && rest.size() > 1) {
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(*batch_axis));
  }
  return rest;
}

OnnxGraph read_onnx_graph(const FileName& file, const std::string& output, InputFiles& files) {
  onnx::ModelProto model = parse_onnx_model(file, files);
  rewrite_conditional_squeezes(*model.mutable_graph());
  pass_captured_tensors(*model.mutable_graph());
  std::int64_t opset = OnnxGraph().opset;
  for (const onnx::OperatorSetIdProto& set : model.opset_import()) {
    opset = is_standard_domain(set.domain()) ? set.version() : opset;
  }
  TensorReader tensors(file.path, files);
  return OnnxReader(model.graph(), opset, file, tensors).read(output);
}

}  // namespace spikeloom::graphs
