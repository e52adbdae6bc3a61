#pragma once

#include <memory>
#include <vector>

#include "cores/stepped/stepped_core.hpp"
#include "cores/sync/detail/reduction.hpp"

namespace spikeloom {

/// Takes one slice through the phases that come before its select stage: it sends the slice's
/// rule-addressed spikes, and serves its node of the reductions in cores/sync/detail/reduction.hpp.
class SteppedCore::GlobalSelection {
 public:
  /// `local` must stay where it is.
  GlobalSelection(SteppedCore& core, LocalSlice& local);
  ~GlobalSelection();

  /// Takes in a message of the reduction, or counts rule-addressed spikes, be they lost or not.
  /// Returns true if the network interface has dealt with it, without the core.
  bool receive(const Message& message);
  /// Begins a step, and returns true.
  bool start(Step step);
  bool is_under_way() const { return state_ != State::idle && state_ != State::decided; }
  /// Starts the step's next piece of work, if it can.
  bool try_advance();
  bool is_decided() const { return state_ == State::decided; }
  void end_step() { state_ = State::idle; }

 private:
  enum class State : std::uint8_t {
    idle,
    fetched,
    sending,
    counting,
    queried,
    answered,
    waiting,
    decided
  };

  void fetch_targets();
  void send_spikes();
  void answer();
  void reply();

  SteppedCore& core_;
  LocalSlice& local_;
  TreeNode node_;
  State state_ = State::idle;
  Step step_ = 0;
  bool is_recount_ = false;
  /// The spikes that it has sent, less those that have come. It may wrap round, since only the sum
  /// over all cores matters.
  std::uint32_t balance_ = 0;
  ChildReplies replies_;
  std::vector<std::uint32_t> request_;  ///< The words of a query or of the decision.

  const Projection* addressed_;
  std::vector<std::uint32_t> targets_;
  Cycles sending_cycles_ = 0;  ///< What is left of the sending once its burst has started.
  SharedMemory* list_memory_ = nullptr;  ///< Null if the target lists are in the core.
  std::unique_ptr<PrefetchUnit> list_reader_;
};

}  // namespace spikeloom
