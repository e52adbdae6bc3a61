#include "importers/onnx/detail/host_part.hpp"

#include <algorithm>
#include <set>

namespace spikeloom::graphs {

namespace {

bool only_arranges(const OnnxNode& node) {
  const Role role = onnx_operators().at(node.type).role;
  return role == Role::reshapes || role == Role::moves;
}

}  // namespace

void apply_node(const OnnxNode& node, Tensors& tensors, DeltaBuilder& builder, std::int64_t opset) {
  std::vector<std::optional<View>> inputs;
  for (const std::string& name : node.inputs) {
    const auto found = tensors.find(name);
    inputs.push_back(name.empty() || found == tensors.end() ? std::nullopt
                                                            : std::optional(found->second));
  }
  Call call(node, std::move(inputs), builder, opset);
  tensors[node.output] = onnx_operators().at(node.type).apply(call);
  for (std::size_t i = 0; i < std::min(call.later_outputs.size(), node.later_outputs.size()); ++i) {
    tensors[node.later_outputs[i]] = std::move(call.later_outputs[i]);
  }
}

// To the host all values are constants, so the operators fold them and add no layer.
HostPart::Outputs HostPart::finish(const Values& values) const {
  Tensors tensors = constants;
  for (const auto& [tensor, population, view] : sources) {
    tensors[tensor] = view.over({view.signal->extents, {}, values(population)});
  }
  DeltaBuilder unused(file, {});
  for (const OnnxNode& node : nodes) {
    apply_node(node, tensors, unused, opset);
  }
  Outputs results;
  for (const std::string& name : outputs) {
    results.push_back(tensors.at(name).values());
  }
  return results;
}

double HostPart::error_bound(const DeltaBuilder& builder) const {
  const IndexedVector<PopulationId, double> on_chip = builder.error_bounds();
  std::map<std::string, double> bounds;
  for (const Source& source : sources) {
    bounds[source.tensor] = on_chip[source.population];
  }
  const auto worst_of = [&bounds](const std::vector<std::string>& names) {
    double worst = 0;
    for (const std::string& name : names) {
      worst = std::max(worst, bounds[name]);
    }
    return worst;
  };
  for (const OnnxNode& node : nodes) {
    const double before = worst_of(node.inputs);
    const double steepest = only_arranges(node) ? 1 : onnx_operators().at(node.type).steepest;
    for (const std::string& name : node.outputs()) {
      bounds[name] = before > 0 ? before * steepest : 0;
    }
  }
  return worst_of(outputs);
}

bool HostPart::is_choice(const std::string& output) const {
  std::set<std::string> choices;
  const auto is_known = [&choices](const std::string& name) { return choices.contains(name); };
  for (const OnnxNode& node : nodes) {
    if (node.type == "ArgMax" || node.type == "ArgMin" ||
        std::ranges::any_of(node.inputs, is_known)) {
      const std::vector<std::string> names = node.outputs();
      choices.insert(names.begin(), names.end());
    }
  }
  return is_known(output);
}

std::vector<std::string> HostPart::operations() const {
  std::vector<std::string> types;
  for (const OnnxNode& node : nodes) {
    if (!only_arranges(node) && std::ranges::count(types, node.type) == 0) {
      types.push_back(node.type);
    }
  }
  return types;
}

}  // namespace spikeloom::graphs
