#pragma once

#include "importers/onnx/onnx_graph.hpp"

namespace onnx {
class TensorProto;
}

namespace spikeloom::graphs {

/// Decodes the tensors of one model, wherever it keeps them.
class TensorReader {
 public:
  TensorReader(std::string file, InputFiles& files) : file_(std::move(file)), files_(files) {}

  Tensor read(const onnx::TensorProto& tensor);

 private:
  void check(bool holds, std::string_view cause,
             std::string_view remedy = "Export the model again.") const;
  std::string_view read_external(const onnx::TensorProto& tensor);
  std::string read_beside_model(const std::string& name);

  std::string file_;
  InputFiles& files_;
  std::map<std::string, std::string> external_;
};

}  // namespace spikeloom::graphs
