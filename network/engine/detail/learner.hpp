#pragma once

#include <span>
#include <vector>

#include "network/engine/detail/learning_input.hpp"

namespace spikeloom {

/// Takes all of a slice's projections with a learning rule through the stages of a step.
class Learner {
 public:
  /// `inputs` are those made from the layer's, and must outlive it.
  Learner(const Layer& layer, std::span<SynapticInput* const> inputs);

  void transmit(Step step, Accumulator& sums);
  void learn(Step step, std::span<const Firing> fired);
  void forget_traces();

  // Of the last call of `learn`.
  std::span<const LearningWork> work() const { return work_; }
  std::span<const WeightChange> changes() const { return changes_; }

  void list_weights(std::vector<LearntWeight>& weights) const;
  std::uint64_t most_writes() const;

 private:
  std::vector<LearningInput*> inputs_;
  std::vector<LearningWork> work_;
  std::vector<WeightChange> changes_;
};

}  // namespace spikeloom
