#pragma once

#include <memory>

#include "cores/stepped/stepped_core.hpp"

namespace spikeloom {

/// What `chip.evaluation.on` chooses: when a core may evaluate, and which neurons it then visits.
/// This base class evaluates whenever a step's input is complete.
class SteppedCore::EvaluationPolicy {
 public:
  static std::unique_ptr<EvaluationPolicy> make(SteppedCore& core);
  virtual ~EvaluationPolicy() = default;

  /// The core is about to take in a message.
  virtual void note_message() {}
  virtual bool allows(const LocalSlice& /*local*/, Step /*step*/) const { return true; }
  /// Returns what the evaluation is charged as.
  virtual NeuronUpdates note_evaluation(const LocalSlice& local, Step step,
                                        const Evaluation& evaluation);
  /// No slice can go on. Returns true if the policy has started work of its own.
  virtual bool try_idle_work() { return false; }
  virtual void ring() {}
  virtual void finish(Ticks /*end*/) {}

 private:
  class OnPacket;
  class OnTimer;
  class OnTimerAll;
};

}  // namespace spikeloom
