// The only file that sees protobuf, whose headers are slow to compile.

#include "importers/onnx/onnx_graph.hpp"

#include <fmt/core.h>
#include <onnx/onnx_pb.h>
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <set>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "network/neuron_set.hpp"

namespace spikeloom::graphs {

namespace {

class OnnxReader {
 public:
  OnnxReader(const FileName& file, InputFiles& files) : file_(file), files_(files) {
    check(model_.ParseFromString(files.read_bytes(file)) && model_.has_graph(),
          "this is not a whole ONNX model");
  }

  OnnxGraph read(const std::string& output) {
    const onnx::GraphProto& graph = model_.graph();
    check(!output.empty() || graph.output_size() == 1, "the model has no single output",
          "Name a tensor in workload.output.");
    graph_.output = output.empty() ? graph.output(0).name() : output;
    needed_ = {graph_.output};
    std::vector<std::string> tensors;
    for (int index = graph.node_size() - 1; index >= 0; --index) {
      const onnx::NodeProto& node = graph.node(index);
      if (node.output_size() > 0) {
        tensors.push_back(node.output(0));
      }
      if (std::ranges::any_of(node.output(), [this](const std::string& name) {
            return !name.empty() && needed_.contains(name);
          })) {
        add_node(node);
      }
    }
    check(!graph_.nodes.empty(), "no node computes " + quote(graph_.output),
          suggest(graph_.output, tensors));
    std::ranges::reverse(graph_.nodes);
    for (const onnx::TensorProto& tensor : graph.initializer()) {
      if (needed_.contains(tensor.name())) {
        graph_.constants[tensor.name()] = read_tensor(tensor);
      }
    }
    for (const onnx::ValueInfoProto& input : graph.input()) {
      if (needed_.contains(input.name()) && !graph_.constants.contains(input.name())) {
        read_input(input);
      }
    }
    check(!graph_.input.empty(), "the output depends on no input");
    return std::move(graph_);
  }

 private:
  void check(bool holds, std::string_view cause,
             std::string_view remedy = "Export the model again.") const {
    if (!holds) {
      throw InputError({file_.path}, cause, remedy);
    }
  }

  void add_node(const onnx::NodeProto& proto) {
    const bool is_standard = proto.domain().empty() || proto.domain() == "ai.onnx";
    OnnxNode node{.name = proto.name().empty() ? proto.output(0) : proto.name(),
                  .type = is_standard ? proto.op_type() : proto.domain() + "." + proto.op_type(),
                  .inputs = {proto.input().begin(), proto.input().end()},
                  .output = proto.output(0)};
    Tensor constant;
    for (const onnx::AttributeProto& attribute : proto.attribute()) {
      std::vector<double>& numbers = node.numbers[attribute.name()];
      numbers.assign(attribute.floats().begin(), attribute.floats().end());
      numbers.insert(numbers.end(), attribute.ints().begin(), attribute.ints().end());
      if (attribute.type() == onnx::AttributeProto::FLOAT ||
          attribute.type() == onnx::AttributeProto::INT) {
        numbers = {attribute.f() + static_cast<double>(attribute.i())};
      }
      check(std::ranges::all_of(numbers, [](double number) { return std::isfinite(number); }),
            "an attribute is infinite or no number");
      node.texts[attribute.name()] = attribute.s();
      constant =
          attribute.has_t() ? read_tensor(attribute.t()) : Tensor{{std::ssize(numbers)}, numbers};
    }
    if (node.type == "Constant") {
      graph_.constants[node.output] = std::move(constant);
      return;
    }
    needed_.insert(node.inputs.begin(), node.inputs.end());
    graph_.nodes.push_back(std::move(node));
  }

  void read_input(const onnx::ValueInfoProto& input) {
    check(graph_.input.empty(), "the model has several inputs", "Export one with a single input.");
    graph_.input = input.name();
    Extents& extents = graph_.input_extents;
    for (const auto& dimension : input.type().tensor_type().shape().dim()) {
      extents.push_back(dimension.dim_value());
    }
    if (extents.size() > 1) {
      extents.erase(extents.begin());
    }
    check(
        !extents.empty() && std::ranges::min(extents) > 0 && size_of(extents) <= NeuronSet::largest,
        "the input has no fixed size of up to 2^30 values",
        "Export the model with only its batch size left open.");
    require_memory(512 * static_cast<double>(size_of(extents)), {file_.path},
                   "Make the input smaller.");
  }

  std::string read_external(const onnx::TensorProto& tensor) {
    std::map<std::string, std::string> entries;
    for (const onnx::StringStringEntryProto& entry : tensor.external_data()) {
      entries[entry.key()] = entry.value();
    }
    const std::filesystem::path name =
        std::filesystem::path(entries["location"]).lexically_normal();
    check(!name.empty() && name.is_relative() && *name.begin() != "..",
          "its weights lie outside its own folder", "Keep them beside the model.");
    const auto [known, is_new] = external_.try_emplace(name);
    if (is_new) {
      known->second =
          files_.read_bytes({std::filesystem::path(file_.path).parent_path() / name, {file_.path}});
    }
    const auto offset = static_cast<std::size_t>(parse_integer(entries["offset"]).value_or(0));
    check(offset <= known->second.size(), quote(name.string()) + " is cut short");
    return known->second.substr(
        offset, static_cast<std::size_t>(parse_integer(entries["length"]).value_or(-1)));
  }

  Tensor read_tensor(const onnx::TensorProto& tensor) {
    using enum ElementType::Kind;
    using Proto = onnx::TensorProto;
    static const std::map<int, ElementType> types{
        {Proto::FLOAT, {real, 4}},           {Proto::DOUBLE, {real, 8}},
        {Proto::FLOAT16, {real, 2}},         {Proto::INT64, {signed_integer, 8}},
        {Proto::INT32, {signed_integer, 4}}, {Proto::BOOL, {unsigned_integer, 1}}};
    check(types.contains(tensor.data_type()),
          fmt::format("the tensor {} holds numbers of an unsupported type", quote(tensor.name())),
          "Export the model in float32, without quantising it.");
    ElementType type = types.at(tensor.data_type());
    const auto bytes_of = [](const auto& field) {
      return std::string(reinterpret_cast<const char*>(field.data()),
                         field.size() * sizeof(field[0]));
    };
    std::string data =
        tensor.data_location() == Proto::EXTERNAL ? read_external(tensor) : tensor.raw_data();
    if (!data.empty()) {
      type.order = std::endian::little;
    } else if (tensor.int32_data_size() > 0) {
      for (const std::int32_t word : tensor.int32_data()) {
        data.append(reinterpret_cast<const char*>(&word), type.bytes > 4 ? 4 : type.bytes);
      }
    } else {
      data = bytes_of(tensor.float_data()) + bytes_of(tensor.double_data()) +
             bytes_of(tensor.int64_data());
    }
    const Extents shape(tensor.dims().begin(), tensor.dims().end());
    check(std::ranges::all_of(shape, [](std::int64_t extent) { return extent >= 0; }),
          "a tensor has a negative size");
    return {shape, Array(shape, type, std::move(data), file_.path).to_vector<double>()};
  }

  const FileName& file_;
  InputFiles& files_;
  onnx::ModelProto model_;
  OnnxGraph graph_;
  std::set<std::string> needed_;
  std::map<std::string, std::string> external_;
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

OnnxGraph read_onnx_graph(const FileName& file, const std::string& output, InputFiles& files) {
  return OnnxReader(file, files).read(output);
}

}  // namespace spikeloom::graphs
