#pragma once

#include "workloads/imported/detail/onnx_model.hpp"

namespace spikeloom::graphs {

/// How a model's first output names a class.
enum class Decision : std::uint8_t {
  largest,    ///< By the place of its largest value.
  threshold,  ///< It is the probability of class 1.
  sign,       ///< It is the logit of class 1.
  number,     ///< It is the class.
};

/// All that the runs of one model share.
struct OnnxRun {
  SampleSource source;
  HostPart host;
  /// The shape and the step of each population that the host reads.
  std::map<PopulationId, std::pair<Shape, double>> readouts;
  ExactOutputs exact;
  Decision decision = Decision::largest;
  /// Whether the model rounds its own activations.
  bool is_quantised = false;
  /// For the result: what was chosen, and what follows from it.
  Value::Map notes;
};

/// Each sample takes one step, and sends how it differs from the last.
std::function<Sample(std::uint64_t)> send_changes(const std::shared_ptr<const OnnxSamples>& samples,
                                                  const std::vector<InputFeed>& feeds);

std::unique_ptr<Driver> make_onnx_driver(std::shared_ptr<const OnnxRun> run);

}  // namespace spikeloom::graphs
