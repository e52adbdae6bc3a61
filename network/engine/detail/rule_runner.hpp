#pragma once

#include <array>
#include <span>
#include <vector>

#include "network/engine/detail/learnt_weights.hpp"
#include "network/engine/detail/traces.hpp"
#include "network/programs/machine.hpp"

namespace spikeloom {

/// Interprets a learning rule on one slice's weights, and keeps its traces.
class RuleRunner {
 public:
  using Event = LearningRule::Event;

  /// The first two must outlive it.
  RuleRunner(const Plasticity& plasticity, LearntWeights& weights, std::size_t targets);

  /// `neuron` is the local index of a target that has fired, and otherwise a row.
  void run(Event event, Step step, std::uint32_t neuron, double value);
  /// Moves the work since the last call to the end of `work`.
  void take_work(std::vector<LearningWork>& work);
  void forget_traces();

 private:
  /// A block of the rule, with numbers in place of its parameters.
  struct Block {
    Routine instructions;
    LearningWork work;
  };

  /// Items that the machine's lanes work on together.
  struct Batch {
    Step step;
    std::span<const std::uint32_t> items;
    bool are_synapses;
  };

  /// Returns how many weights have changed.
  std::uint64_t run(Machine& machine, const Routine& instructions, const Batch& batch);
  void load(std::size_t variable, const Batch& batch, Machine::Lanes& lanes);

  const LearningRule& rule_;
  LearntWeights& weights_;
  std::array<std::vector<Block>, 3> parts_;  ///< By event.
  std::vector<Traces> traces_;               ///< By variable. The weight's are empty.
};

}  // namespace spikeloom
