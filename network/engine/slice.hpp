#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "network/engine/accumulator.hpp"
#include "network/engine/layer.hpp"
#include "network/network.hpp"
#include "network/plasticity/learning_work.hpp"
#include "network/plasticity/records.hpp"

namespace spikeloom {

class Learner;
class PushedInput;
class SynapticInput;

/// The result of evaluating a slice for one step.
struct Evaluation {
  std::uint64_t updates = 0;
  /// Valid until any slice with the same workspace is evaluated.
  std::span<const Spike> spikes;
  /// What the population's probes saw, valid for as long.
  std::span<const Reading> readings;
  PlasticWork plastic;
  // What its learning rules have done, and what probes saw of that. Both are valid until this slice
  // is evaluated again.
  std::span<const LearningWork> learning{};
  std::span<const WeightChange> weight_changes{};
};

/// The part of a population that one core holds: its synapses, its pending input and its neurons'
/// state. Every core kind and the hardware-free run compute through this class.
class Slice {
 public:
  /// `layer` must outlive it.
  Slice(const Layer& layer, NeuronSet neurons, Workspace& workspace);
  Slice(Slice&& other) noexcept;
  Slice& operator=(Slice&& other) noexcept;
  ~Slice();

  const NeuronSet& neurons() const { return neurons_; }
  const Layer& layer() const { return *layer_; }
  /// The most targets that one run of an input holds; see `IntegrationWork`.
  std::int64_t run_length(std::size_t input) const { return inputs_[input].run_length; }

  /// Adds spikes that were fired in `step` to the step in which they are due. `input` is the
  /// projection's position in `Network::inputs_of`. Spikes without a target here are passed over.
  IntegrationWork integrate(std::size_t input, Step step, std::span<const Spike> spikes);
  /// What integrating these spikes would ask, without doing it.
  IntegrationWork work_for(std::size_t input, std::span<const Spike> spikes) const;

  // For a core that finds the synapses of a pushed input by itself.

  /// The blocks must lie within the slice and the input's weights.
  void add(std::size_t input, Step step, std::span<const WeightBlock> weight_blocks);
  /// The blocks that one spike stands for. They are valid until the workspace is used again.
  std::span<const WeightBlock> weight_blocks_for(std::size_t input, const Spike& spike) const;
  WeightBlockStrides strides(std::size_t input) const;
  const FixedWeights& weights(std::size_t input) const;

  // A rule-addressed spike waits in its sender until the step in which it is due.

  /// Makes neurons send in step `due`, whether or not they have fired.
  void hold(Step due, std::span<const Spike> spikes);
  /// The numbers of the neurons that send in `step`, each once and in ascending order.
  std::vector<std::uint32_t> take_senders(Step step);

  /// The first step, from `step` on, in which evaluating would do anything.
  Step next_active(Step step) const {
    return is_event_driven_ ? std::max(step, std::min(wake_step_, pending_.first_step())) : step;
  }

  /// Scores, selects and learns. Call it for each active step in turn. If more of a step's input
  /// comes afterwards, that step is active again.
  Evaluation evaluate(Step step, Lanes lanes = {});
  /// In place of that, for a core that is down: the step's input is lost.
  void skip(Step step);
  /// For a core that has put spikes of its own into an evaluation: shows the probes those.
  void probe_spikes(Evaluation& evaluation, Step step);

  // A slice that selects together with others calls these before `evaluate`.

  /// Answers a query of the population's `Selector`, in the workspace's `reply`. A step's first
  /// answer starts with the score stage. Returns how many neurons it has read.
  std::uint64_t answer(Step step, Lanes lanes, std::span<const std::uint32_t> query);
  void accept(std::span<const std::uint32_t> decision) {
    decision_.assign(decision.begin(), decision.end());
  }

  // For work on another thread.

  /// Whether other slices may be worked on while it integrates spikes of this input.
  bool can_integrate_apart(std::size_t input) const;
  /// The same for evaluating, once `reset_if_due` has been called.
  bool can_evaluate_apart() const;
  /// Starts its neurons afresh if `step` belongs to a new sample. Evaluating does this too.
  void reset_if_due(Step step);
  /// From now on it uses this workspace's scratch space, and shares no sums with other slices.
  void work_in(Workspace& workspace);

  /// The most sums that it has held at once, beyond those that its own delays need. They are for
  /// steps to which its sources had run ahead.
  std::int64_t run_ahead_sums() const;

  std::vector<double> save() const { return kernel_->save(); }
  /// Appends the weights that follow a learning rule.
  void list_learnt_weights(std::vector<LearntWeight>& weights) const;
  /// How often the busiest of them has changed.
  std::uint64_t most_weight_writes() const;

  /// The released name of `weight_blocks_for`.
  std::span<const WeightBlock> patches_for(std::size_t input, const Spike& spike) const {
    return weight_blocks_for(input, spike);
  }

 private:
  struct Input {
    std::unique_ptr<SynapticInput> synapses;
    std::int64_t run_length;
    Step delay;
  };

  const PushedInput& pushed(std::size_t input) const;
  bool outlives_reset(const Input& input, Step step) const;
  void start_afresh(Step step);
  NeuronInputs drain_sums(Step step, Lanes lanes);
  NeuronInputs drain(Step step, Lanes lanes);
  void score(Step step, Lanes lanes);
  void select_alone(Step step, Lanes lanes);
  std::span<const Firing> select(Step step);
  std::span<const Spike> to_spikes(Step step, std::span<const Firing> fired);

  NeuronSet neurons_;
  const Layer* layer_;
  Workspace* workspace_;
  std::unique_ptr<NeuronKernel> kernel_;
  std::vector<Input> inputs_;
  std::unique_ptr<Learner> learner_;  ///< Null unless an input has a learning rule.
  PendingInput pending_;
  Step wake_step_;
  Step next_reset_;
  double quiet_level_ = no_quiet_level;
  bool is_event_driven_;
  bool has_sums_;
  /// Whether an input is pulled or plastic, and so reaches every neuron.
  bool reaches_all_ = false;
  bool is_addressed_ = false;

  // From the score stage to the end of the step.
  bool is_scored_ = false;
  bool lanes_have_acted_ = false;
  std::size_t scored_ = 0;
  NeuronInputs neuron_inputs_;
  std::vector<std::uint32_t> decision_;

  std::map<Step, std::vector<std::uint32_t>> held_;
  ProbeReader probes_;
};

}  // namespace spikeloom
