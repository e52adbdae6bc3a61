#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>
#include "base/input_files.hpp"
#include "importers/graphs/signal.hpp"

namespace spikeloom::graphs {

/// The values of a type of whole numbers.
struct WholeRange {
  double least = 0;
  double most = 0;
};

/// For one of ONNX's element types, by its number. Nothing for real numbers.
std::optional<WholeRange> whole_range_of(std::int64_t type);

struct Tensor {
  Extents shape;
  std::vector<double> values;
  std::optional<WholeRange> whole{};
};

struct OnnxGraph;

struct OnnxNode {
  std::string name;  ///< Its output's, if it has none.
  std::string type;
  std::vector<std::string> inputs;
  std::string output;  ///< The first.
  /// Attributes, as lists of numbers or as text. A list of texts is joined by commas.
  std::map<std::string, std::vector<double>> numbers;
  std::map<std::string, std::string> texts;
  std::vector<std::string> later_outputs{};
  std::optional<Tensor> tensor{};  ///< Its attribute of that kind, if it has one.
  /// Of a Loop. Its inputs have only their names.
  std::shared_ptr<const OnnxGraph> body{};

  double number(const std::string& attribute, double otherwise) const;
  Extents integers(const std::string& attribute, Extents otherwise) const;
  std::string text(const std::string& attribute, const std::string& otherwise) const;
  std::vector<std::string> outputs() const;
};

struct OnnxInput {
  std::string name;
  /// For one sample: the batch has an extent of 1. An extent that the model leaves open is 0.
  Extents shape;
  std::optional<std::size_t> batch_axis{};
  std::int64_t batch = 1;  ///< As the model fixes it.
  std::optional<WholeRange> whole{};

  /// Without the batch.
  Extents extents() const;
};

/// The part of an ONNX model that its outputs depend on.
struct OnnxGraph {
  std::string input;            ///< The first.
  Extents input_extents;        ///< Without the batch.
  std::string output;           ///< The first.
  std::vector<OnnxNode> nodes;  ///< Each after those that feed it.
  std::map<std::string, Tensor> constants;
  std::vector<OnnxInput> inputs{};
  std::vector<std::string> later_outputs{};
  std::int64_t opset = 13;

  std::vector<std::string> outputs() const;
};

/// `output` names any tensor, or is empty for the model's own outputs.
OnnxGraph read_onnx_graph(const FileName& file, const std::string& output, InputFiles& files);

}  // namespace spikeloom::graphs
