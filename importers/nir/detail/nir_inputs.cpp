#include "importers/nir/detail/nir_inputs.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "importers/arrays/array.hpp"
#include "network/neuron_set.hpp"

namespace spikeloom::graphs {

namespace {

bool is_matrix(const NirNode& node) {
  return node.type == "Linear" || node.type == "Affine";
}

/// How many of the last axes of `extents` a node's weights take. Nothing if it takes any shape.
std::optional<std::size_t> axes_taken(const Hdf5File& file, const NirNode& node,
                                      const Extents& extents) {
  if (node.type == "Conv1d") {
    return 2;
  }
  if (node.type == "Conv2d" || node.type.ends_with("Pool2d")) {
    return 3;
  }
  if (!is_matrix(node)) {
    return std::nullopt;
  }
  Extents weight = file.at(node.path + "/weight").shape;
  if (weight.size() >= 2) {
    weight.erase(weight.end() - 2);
  }
  for (std::size_t axes = extents.size(); axes > 0; --axes) {
    if (size_of({extents.end() - static_cast<std::ptrdiff_t>(axes), extents.end()}) ==
        size_of(weight)) {
      return axes;
    }
  }
  return extents.size();
}

/// The same for the first node after `input` that says so.
std::size_t axes_needed(const Hdf5File& file, const std::vector<NirNode>& nodes, std::size_t input,
                        const Extents& extents) {
  std::vector<bool> has_inputs_size(nodes.size());
  has_inputs_size[input] = true;
  bool is_flattened = false;
  const auto brings_input = [&](const NirEdge& edge) { return has_inputs_size[edge.source]; };
  for (std::size_t node = input + 1; node < nodes.size(); ++node) {
    if (std::ranges::any_of(nodes[node].inputs, brings_input)) {
      if (const auto axes = axes_taken(file, nodes[node], extents)) {
        // After a Flatten, a window's axes are no longer those of the input.
        return is_flattened && !is_matrix(nodes[node]) ? extents.size()
                                                       : std::min(*axes, extents.size());
      }
      is_flattened |= nodes[node].type == "Flatten";
      has_inputs_size[node] = true;
    }
  }
  return extents.size();
}

Extents read_input_extents(const Hdf5File& file, const std::vector<NirNode>& nodes,
                           std::size_t input) {
  Extents extents = file.counts(nodes[input].path + "/shape");
  const Extents needed(
      extents.end() - static_cast<std::ptrdiff_t>(axes_needed(file, nodes, input, extents)),
      extents.end());
  if (size_of(needed) < size_of(extents)) {
    extents = needed;
  }
  while (extents.size() > 3 && extents.front() == 1) {
    extents.erase(extents.begin());
  }
  if (extents.empty() || size_of(extents) < 1 || size_of(extents) > NeuronSet::largest) {
    throw InputError({file.name()},
                     fmt::format("the Input node {} has no shape, or one of over 2^30 values",
                                 quote(nodes[input].name)),
                     "Export the network with sample data, so that its shapes are known.");
  }
  return extents;
}

}  // namespace

std::vector<NirInput> find_nir_inputs(const Hdf5File& file, const std::vector<NirNode>& nodes) {
  std::vector<NirInput> inputs;
  double size = 0;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (nodes[node].type == "Input" && !nodes[node].is_nested) {
      inputs.push_back({node, read_input_extents(file, nodes, node)});
      size += static_cast<double>(size_of(inputs.back().extents));
    }
  }
  if (inputs.empty() || size > NeuronSet::largest) {
    throw InputError({file.name()}, "the graph has no Input node, or over 2^30 inputs",
                     "Give it an Input node, with the shape of one step of one sample.");
  }
  require_memory(64 * size, {file.name()}, "Make the input smaller.");
  std::ranges::sort(inputs, {}, [&](const NirInput& input) { return nodes[input.node].name; });
  return inputs;
}

}  // namespace spikeloom::graphs
