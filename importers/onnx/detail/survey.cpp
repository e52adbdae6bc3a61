#include "importers/onnx/detail/survey.hpp"

#include <algorithm>
#include <ranges>
#include <set>
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/translator.hpp"

namespace spikeloom::graphs {

namespace {

bool has_role(const OnnxNode& node, Role role) {
  return onnx_operators().contains(node.type) && onnx_operators().at(node.type).role == role;
}

bool reads_any(const OnnxNode& node, const std::set<std::string>& tensors) {
  return std::ranges::any_of(node.inputs,
                             [&](const std::string& name) { return tensors.contains(name); });
}

bool has_first_input(const OnnxNode& node, const std::string& tensor) {
  return !node.inputs.empty() && node.inputs.front() == tensor;
}

/// The first node with a wish for its input's layout that a tensor reaches without other weights.
const OnnxNode* first_with_layout(const OnnxGraph& graph, const std::string& tensor) {
  std::set<std::string> reached{tensor};
  for (const OnnxNode& node : graph.nodes) {
    if (!onnx_operators().contains(node.type) || !reads_any(node, reached)) {
      continue;
    }
    if (onnx_operators().at(node.type).layout && reached.contains(node.inputs.front())) {
      return &node;
    }
    if (!has_role(node, Role::computes) && !has_role(node, Role::measures)) {
      reached.insert(node.output);
    }
  }
  return nullptr;
}

/// Null unless exactly one node reads its values.
const OnnxNode* only_reader(const OnnxGraph& graph, const std::string& tensor) {
  const auto reads = [&tensor](const OnnxNode& node) {
    return reads_any(node, {tensor}) && !has_role(node, Role::measures);
  };
  const bool is_alone = std::ranges::count_if(graph.nodes, reads) == 1 &&
                        std::ranges::count(graph.outputs(), tensor) == 0;
  return is_alone ? &*std::ranges::find_if(graph.nodes, reads) : nullptr;
}

std::optional<double> stored_number(const OnnxGraph& graph, const OnnxNode& node,
                                    std::size_t index) {
  const auto found = graph.constants.find(index < node.inputs.size() ? node.inputs[index] : "");
  const bool is_number = found != graph.constants.end() && found->second.values.size() == 1;
  return is_number ? std::optional(found->second.values.front()) : std::nullopt;
}

bool rounds_to_nearest_step(const OnnxGraph& graph, const OnnxNode& node) {
  if (node.type == "qonnx.Quant" || node.type == "qonnx.IntQuant") {
    return stored_number(graph, node, 2) == 0 && stored_number(graph, node, 3) > 1 &&
           lower_case(node.text("rounding_mode", "round")) == "round";
  }
  return node.type.ends_with("QuantizeLinear");
}

}  // namespace

// The nodes up to that one are tried on a network without samples, to see where they put the input.
std::optional<InputLayout> preferred_layout(const OnnxGraph& graph, const OnnxInput& input,
                                            const std::string& file) {
  const OnnxNode* const node = first_with_layout(graph, input.name);
  if (node == nullptr) {
    return std::nullopt;
  }
  DeltaBuilder trial(file, {.step = 1});
  Tensors inputs;
  for (const OnnxInput& each : graph.inputs) {
    inputs[each.name] = view_of(each, trial.add_input(each.extents(), {}, {}));
  }
  Call call(*node, {try_translate(graph, node->inputs.front(), inputs, trial)}, trial, graph.opset);
  std::optional<View> image;
  try {
    image = onnx_operators().at(node->type).layout(call);
  } catch (const NodeError&) {
    return std::nullopt;  // The translation itself will report it.
  }
  if (!image || !image->is_permutation() || image->size() != size_of(input.shape)) {
    return std::nullopt;
  }
  Extents extents(image->shape.begin() + 1, image->shape.end());
  extents.front() *= image->shape.front();
  return InputLayout{extents, image->order};
}

std::optional<double> own_step_of(const OnnxGraph& graph, const OnnxInput& input) {
  if (input.whole) {
    return 1;
  }
  std::string tensor = input.name;
  const OnnxNode* reader = only_reader(graph, tensor);
  while (reader != nullptr && has_role(*reader, Role::reshapes)) {
    tensor = reader->output;
    reader = only_reader(graph, tensor);
  }
  if (reader == nullptr || !has_first_input(*reader, tensor) ||
      !rounds_to_nearest_step(graph, *reader)) {
    return std::nullopt;
  }
  const std::optional<double> scale = stored_number(graph, *reader, 1);
  return scale > 0 ? scale : std::nullopt;
}

bool rounds_activations(const OnnxGraph& graph) {
  std::set<std::string> varying;
  for (const OnnxInput& input : graph.inputs) {
    varying.insert(input.name);
  }
  for (const OnnxNode& node : graph.nodes) {
    if (!reads_any(node, varying) || has_role(node, Role::measures)) {
      continue;
    }
    if (has_role(node, Role::rounds)) {
      return true;
    }
    const std::vector<std::string> outputs = node.outputs();
    varying.insert(outputs.begin(), outputs.end());
    varying.erase("");
  }
  return false;
}

bool ends_with_sigmoid(const OnnxGraph& graph) {
  std::string tensor = graph.output;
  for (const OnnxNode& node : std::views::reverse(graph.nodes)) {
    if (node.output != tensor) {
      continue;
    }
    const bool keeps_value = has_role(node, Role::reshapes) || node.type == "Cast" ||
                             node.type == "Gather" ||
                             lower_case(node.type).find("quant") != std::string::npos;
    if (!keeps_value || node.inputs.empty()) {
      return node.type == "Sigmoid";
    }
    tensor = node.inputs.front();
  }
  return false;
}

}  // namespace spikeloom::graphs
