#pragma once

#include <map>
#include <string>
#include <vector>
#include "base/input_files.hpp"
#include "importers/graphs/signal.hpp"

namespace spikeloom::graphs {

struct Tensor {
  Extents shape;
  std::vector<double> values;
};

struct OnnxNode {
  std::string name;  ///< Its output's, if it has none.
  std::string type;
  std::vector<std::string> inputs;
  std::string output;  ///< The first.
  /// Attributes, as lists of numbers or as text.
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> texts;

  double number(const std::string& attribute, double otherwise) const;
  Extents integers(const std::string& attribute, Extents otherwise) const;
};

/// The part of an ONNX model that one output depends on.
struct OnnxGraph {
  std::string input;
  Extents input_extents;  ///< Without the batch.
  std::string output;
  std::vector<OnnxNode> nodes;  ///< Each after those that feed it.
  std::map<std::string, Tensor> constants;
};

/// `output` names any tensor, or is empty for the model's own output.
OnnxGraph read_onnx_graph(const FileName& file, const std::string& output, InputFiles& files);

}  // namespace spikeloom::graphs
