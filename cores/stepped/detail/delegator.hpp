#pragma once

#include <vector>

#include "base/detail/workers.hpp"
#include "cores/stepped/stepped_core.hpp"
#include "network/engine/detail/thread_workspace.hpp"

namespace spikeloom {

/// Hands a core's larger pieces of computing to the workers. A core is usually ahead of the kernel,
/// and what it does next can matter to no other before the kernel has caught up. So it starts the
/// job, waits for the kernel, and only then needs the result. Meanwhile the job has the core to
/// itself.
class SteppedCore::Delegator {
 public:
  explicit Delegator(SteppedCore& core);

  /// No message with fewer is worth a job.
  std::size_t fewest_spikes() const;
  /// Returns whether it has started a job for the message.
  bool try_integrate(const Message& message);
  /// Whether a job has integrated the next message that the core takes in.
  bool has_integrated() const { return !integrated_.empty(); }
  /// What that asked of the message's next projection.
  IntegrationWork take_work() { return integrated_.pop(); }

  /// Returns whether it has started a job. That also integrates what the slice sends to its own
  /// core, while it is in the cache. Afterwards it ends the step.
  bool try_evaluate(LocalSlice& local, Step step);
  /// A slice's next evaluation is taken to be as long as its last.
  void note_evaluation(const LocalSlice& local, const Evaluation& evaluation);

 private:
  void integrate(const Message& message);
  void evaluate();
  void start(std::function<void()> work, std::function<void()> then);

  SteppedCore& core_;
  Workers& workers_;
  /// By source: from so many spikes on, a message is worth a job.
  IndexedVector<PopulationId, std::size_t> large_from_;
  /// By local slice: about how long the host takes for an evaluation.
  std::vector<double> evaluation_s_;
  std::vector<double> pulling_s_;

  Workers::Job job_;
  /// For each projection of each message that has been integrated and not yet charged.
  Fifo<IntegrationWork> integrated_;
  // Of an evaluation.
  LocalSlice* local_ = nullptr;
  Step step_ = 0;
  Fired fired_;
  EvaluationStore store_;
};

}  // namespace spikeloom
