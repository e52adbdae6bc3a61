#pragma once

#include "importers/onnx/detail/host_part.hpp"
#include "importers/onnx/detail/survey.hpp"
#include "workloads/imported/detail/onnx_samples.hpp"

namespace spikeloom::graphs {

inline constexpr std::int64_t usual_bits = 12;
/// A spike's other bits are room for activations that calibration has not seen.
inline constexpr std::int64_t finest_usual_bits = 20;

/// How the steps of a model are chosen.
struct CalibrationPlan {
  Quantisation quantisation;
  const OnnxSamples* source = nullptr;
  /// Whether the bits rise if the outputs are too far off.
  bool may_add_bits = false;
  std::int64_t samples = 0;  ///< The most that are taken from it.
};

/// One of a model's inputs, as the host sends it.
struct InputFeed {
  PopulationId population;
  Shape shape;
  Order order;                ///< As in `InputLayout`.
  std::vector<double> steps;  ///< One for all channels, or one for each.

  /// The values of its neurons.
  std::vector<double> arrange(std::vector<double> elements) const;
  /// The same in whole steps.
  std::vector<double> levels(std::vector<double> elements) const;
  double step_of(std::int64_t neuron) const {
    return steps[neuron / (shape.size() / std::ssize(steps))];
  }
};

/// The exact network's outputs, by the number of the sample.
using ExactOutputs = std::map<std::int64_t, HostPart::Outputs>;

/// A model as a calibrated delta network.
class OnnxModel {
 public:
  OnnxModel(const OnnxGraph& graph, const std::string& file, const OnnxSamples& samples,
            CalibrationPlan plan);

  DeltaBuilder& builder() { return builder_; }
  const HostPart& host() const { return host_; }
  const std::vector<InputFeed>& feeds() const { return feeds_; }

  /// For the first `count` samples, or for as many of them as take little time.
  ExactOutputs exact_outputs(std::int64_t count);

 private:
  /// A sample that is followed through the network as it is built.
  struct Followed {
    const OnnxSamples* source;
    std::int64_t index;
  };

  void choose_samples();
  void build(bool gives_own_steps);
  View add_model_input(std::size_t index, bool gives_own_steps);
  std::vector<double> channel_peaks(std::size_t index) const;
  InputLayout finest_layout(std::size_t index) const;
  bool has_unequal_channels() const;
  double error_from_rounding(std::size_t populations);
  void add_bits_as_needed();
  std::int64_t affordable_samples();
  HostPart::Outputs followed_outputs(std::size_t place) const;
  HostPart::Outputs evaluate(Followed sample, std::size_t rounded) const;

  const OnnxGraph& graph_;
  const OnnxSamples& samples_;
  CalibrationPlan plan_;
  std::vector<std::optional<InputLayout>> layouts_;
  std::vector<Followed> followed_;
  /// For each element of each input, its largest magnitude in any sample.
  std::vector<std::vector<double>> peaks_;
  DeltaBuilder builder_;
  std::vector<InputFeed> feeds_;
  HostPart host_;
};

}  // namespace spikeloom::graphs
