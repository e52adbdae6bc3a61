#pragma once

#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

using Tensors = std::map<std::string, View>;

/// Applies a node to the tensors that it names, and adds its outputs to them.
void apply_node(const OnnxNode& node, Tensors& tensors, DeltaBuilder& builder, std::int64_t opset);

/// What the host makes of the values that the chip sends it.
struct HostPart {
  /// A tensor that one population sends.
  struct Source {
    std::string tensor;
    PopulationId population;
    View view;
  };

  using Values = std::function<std::vector<double>(PopulationId)>;
  using Outputs = std::vector<std::vector<double>>;

  std::string file;
  std::int64_t opset = 0;
  std::vector<Source> sources{};
  std::vector<OnnxNode> nodes{};
  Tensors constants{};
  std::vector<std::string> outputs{};
  /// Their shapes and types, but not their values.
  std::vector<View> output_views{};

  Outputs finish(const Values& values) const;
  /// The most by which any output can differ from the exact network's.
  double error_bound(const DeltaBuilder& builder) const;
  /// Whether an output comes from an ArgMax or ArgMin, so that it is right or wrong, but never
  /// near.
  bool is_choice(const std::string& output) const;
  /// The types of the nodes that compute anything, once each.
  std::vector<std::string> operations() const;
};

}  // namespace spikeloom::graphs
