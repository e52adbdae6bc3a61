#pragma once

#include "cores/contest/context.hpp"
#include "cores/stepped/stepped_core.hpp"
#include "memory/prefetch_unit.hpp"

namespace spikeloom {

/// A core's part in a contest. The core's own rules say what each piece of work costs.
class SteppedCore::Contestant {
 public:
  explicit Contestant(SteppedCore& core);

  void receive(const Message& message, Ticks queued);
  Cycles take_increments(Step step, std::span<const std::uint32_t> neurons);
  bool start_work();

 private:
  enum class Stage : std::uint8_t { idle, called, fetched, answered };

  void settle();
  void fetch_lists();
  void send_increments();
  void tally();
  void list_ties();
  void report();

  bool is_down() {
    return core_.health_.has_faults() && core_.health_.is_down(core_.moment(step_));
  }
  Cycles visit(std::uint64_t neurons, std::uint64_t spikes = 0);
  /// Notes what it moves through shared memory, to be waited for before the next answer.
  Cycles charge_projection(WorkCost cost);

  SteppedCore& core_;
  ContestContext& shared_;
  Meter& meter_;
  std::unique_ptr<CounterBank> shard_;
  std::unique_ptr<PrefetchUnit> lists_;  ///< Null if they are local.

  Stage stage_ = Stage::idle;
  Wave wave_{};
  Step step_ = 0;
  std::vector<std::uint32_t> call_;  ///< The wave's words.
  Answers answers_;

  std::vector<std::uint32_t> packet_;
  std::vector<std::uint32_t> external_;
  std::vector<std::uint32_t> targets_;
  /// The cycle that the counters are in, and increments that have overtaken its verdict.
  Step open_step_ = 0;
  std::vector<std::uint32_t> early_;
  std::uint32_t balance_ = 0;  ///< It may wrap round, since only the sum of all matters.
  std::uint64_t shared_bits_ = 0;
};

}  // namespace spikeloom
