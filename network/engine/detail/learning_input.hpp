#pragma once

#include <map>
#include <optional>
#include <vector>

#include "network/engine/detail/rule_runner.hpp"
#include "network/engine/detail/synaptic_input.hpp"

namespace spikeloom {

/// Adds up the values of a step's spikes, for the rules of the slice's other inputs.
class RewardInput final : public SynapticInput {
 public:
  IntegrationWork receive(Step due, std::span<const Spike> spikes, PendingInput& pending) override;
  IntegrationWork work_for(std::span<const Spike> spikes) const override {
    return {.events = spikes.size()};
  }
  void drain(Step step, NeuronInputs& inputs) override;

  /// Of the step that was drained last. Unset if it had no spike.
  std::optional<std::int64_t> total() const { return total_; }

 private:
  std::map<Step, std::int64_t> waiting_;
  std::optional<std::int64_t> total_;
};

/// A projection with a learning rule. Its spikes wait for the step in which they are due, since
/// until then the weights may change.
class LearningInput final : public SynapticInput {
 public:
  /// `layer` must outlive it, and `input` is one of its own.
  LearningInput(const Layer& layer, const Projection& input, const NeuronSet& targets);

  IntegrationWork receive(Step due, std::span<const Spike> spikes, PendingInput& pending) override;
  IntegrationWork work_for(std::span<const Spike> spikes) const override;

  /// `reward` must outlive it.
  void listen_to(const RewardInput& reward, double unit) { rewards_.emplace_back(&reward, unit); }

  // The two halves of a step.
  void transmit(Step step, Accumulator& sums);
  void learn(Step step, std::span<const Firing> fired, std::vector<LearningWork>& work);

  void forget_traces() { runner_.forget_traces(); }
  LearntWeights& weights() { return weights_; }
  const LearntWeights& weights() const { return weights_; }

 private:
  struct Arrival {
    std::uint32_t row;
    std::int32_t value;

    auto operator<=>(const Arrival&) const = default;
  };

  void sum_rows();
  void sum_lists();
  std::optional<double> reward() const;

  const Plasticity& plasticity_;
  LearntWeights weights_;
  RuleRunner runner_;
  std::vector<std::pair<const RewardInput*, double>> rewards_;
  std::map<Step, std::vector<Arrival>> waiting_;

  // Of the present step.
  std::vector<Arrival> arrived_;
  std::vector<double> sums_;  ///< By target. All are 0 between steps.
  std::vector<std::uint32_t> reached_;
  std::vector<std::uint8_t> is_reached_;
};

}  // namespace spikeloom
