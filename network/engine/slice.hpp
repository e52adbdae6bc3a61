#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "network/engine/accumulator.hpp"
#include "network/engine/layer.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// The result of evaluating a slice for one step.
struct Evaluation {
  std::uint64_t updates = 0;
  /// Valid until any slice with the same workspace is evaluated.
  std::span<const Spike> spikes;
  /// What the population's probes saw, valid for as long.
  std::span<const Reading> readings;
  PlasticWork plastic;
};

/// The part of a population that one core holds: its synapses, its pending input and its neurons'
/// state. Every core kind and the hardware-free run compute through this class.
class Slice {
 public:
  /// `layer` must outlive it.
  Slice(const Layer& layer, NeuronSet neurons, Workspace& workspace);

  const NeuronSet& neurons() const { return neurons_; }
  const Layer& layer() const { return *layer_; }
  /// The most targets that one run of an input holds; see `IntegrationWork`.
  std::int64_t run_length(std::size_t input) const { return inputs_[input].run_length; }

  /// Adds spikes that were fired in `step` to the step in which they are due. `input` is the
  /// projection's position in `Network::inputs_of`. Spikes without a target here are passed over.
  IntegrationWork integrate(std::size_t input, Step step, std::span<const Spike> spikes);

  /// What integrating these spikes would ask, without doing it.
  IntegrationWork work_for(std::size_t input, std::span<const Spike> spikes) const;

  /// Adds weight blocks that a core has worked out by itself. They must lie within the slice and
  /// the input's weights.
  void add(std::size_t input, Step step, std::span<const WeightBlock> weight_blocks);
  /// The weight blocks that one spike stands for. They are valid until the workspace is used again.
  std::span<const WeightBlock> weight_blocks_for(std::size_t input, const Spike& spike) const;
  WeightBlockStrides strides(std::size_t input) const { return inputs_[input].strides; }
  const FixedWeights& weights(std::size_t input) const { return *inputs_[input].weights; }

  /// The first step, from `step` on, in which evaluating would do anything.
  Step next_active(Step step) const {
    if (!event_driven_) {
      return step;
    }
    return std::max(step, std::min(wake_step_, pending_.empty() ? never : pending_.front().step));
  }

  /// Call it for each active step in turn. If more of a step's input comes afterwards, that step
  /// is active again.
  Evaluation evaluate(Step step, Lanes lanes = {});
  /// In place of that, for a core that is down: the step's input is lost.
  void skip(Step step);

  std::vector<double> save() const { return kernel_->save(); }

 private:
  struct Input {
    std::unique_ptr<SynapseKernel> kernel;
    const FixedWeights* weights;
    WeightBlockStrides strides;
    std::int64_t run_length;
    Step delay;
    std::unique_ptr<PulledInput> pulled;  ///< In place of the kernel.
    std::optional<Box> plastic_sources;   ///< Or this.
  };

  struct Pending {
    Step step;
    std::unique_ptr<Accumulator> sums;
    std::vector<PlasticEvent> events;
  };

  bool outlives_reset(const Input& input, Step step) const;
  void start_afresh();
  NeuronInputs drain(Step step);
  Pending& pending_for(Step step);
  IntegrationWork hand_over(std::size_t input, Step due, std::span<const Spike> spikes);
  std::size_t distort(const NeuronInputs& inputs, std::span<const Firing> fired);
  void check_peak(std::span<const Firing> fired, Step step) const;

  NeuronSet neurons_;
  const Layer* layer_;
  Workspace* workspace_;
  bool event_driven_;
  Step wake_step_;
  std::unique_ptr<NeuronKernel> kernel_;
  std::vector<Input> inputs_;
  std::vector<Pending> pending_;  ///< By ascending step.
  std::vector<std::unique_ptr<Accumulator>> spare_;
  Step next_reset_;
  /// Whether an input is pulled or plastic, and so reaches every neuron.
  bool reaches_all_ = false;
  ProbeReader probes_;
};

}  // namespace spikeloom
