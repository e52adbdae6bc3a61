#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <memory>
#include <vector>

#include "cores/sync/run_ahead.hpp"
#include "cores/sync/schedule.hpp"
#include "cores/tile/messaging_tile.hpp"

namespace spikeloom {

class ReductionRoot;

/// The computer beside the chip. Its own work is free and instant, but its traffic is not.
class HostTile : public MessagingTile {
 public:
  virtual bool is_finished() const = 0;
  /// When the last sample ended, or its period if that is later.
  virtual Ticks finish_time() const = 0;
  /// For each sample, from its arrival until the host knew that its answer was out.
  virtual const std::vector<Ticks>& latencies() const = 0;

  /// The most steps that it has released for one sample.
  virtual Step longest_sample_steps() const { return 0; }
  virtual MissedDeadlines missed_deadlines() const { return {}; }
  /// When each of those latencies ended.
  virtual std::span<const Ticks> answer_times() const { return {}; }
  /// The ticks of all those latencies, by `PathEntry`.
  virtual std::vector<double> path_of_samples() const { return {}; }

  /// For a driver whose count has grown.
  void look_for_samples() { set_alarm(local_time()); }
  using MessagingTile::local_time;
  /// May be empty.
  std::function<void()> on_sample_finished;

 protected:
  using MessagingTile::MessagingTile;
};

/// It sends the stimuli, releases rounds of steps, leads reductions, and collects the output.
class Host : public HostTile {
 public:
  Host(const sc_core::sc_module_name& name, const TileContext& context, Driver& driver,
       RunAhead run_ahead);
  ~Host() override;

  bool is_finished() const override {
    return started_ == driver_.sample_count() && in_flight_.empty();
  }
  Ticks finish_time() const override { return std::max(finish_time_, schedule_.end()); }
  const std::vector<Ticks>& latencies() const override { return latencies_; }
  Step longest_sample_steps() const override { return longest_sample_steps_; }
  MissedDeadlines missed_deadlines() const override { return missed_; }
  std::span<const Ticks> answer_times() const override { return answer_times_; }
  std::vector<double> path_of_samples() const override { return path_of_samples_; }

 private:
  struct Unanswered {
    Step end;
    Ticks arrived;
    PathTotals path;  ///< Up to its start.
  };

  struct InFlight {
    Step end;
    Ticks deadline;
  };

  bool start_work() override;
  void receive(const Message& message, Ticks queued) override;

  void conclude(Round round, Step next_active);
  void begin(Round round);
  void announce(Round round);
  bool try_start_sample();
  bool continue_sample(bool may_skip);
  void send_forced(Step end);
  void release(Round round);
  void note_answer();
  void finish_sample();

  Driver& driver_;
  RunAhead run_ahead_;
  Schedule schedule_;
  IndexedVector<PopulationId, SliceId> slice_of_;  ///< For the stimuli.
  /// For the populations that select globally.
  IndexedVector<PopulationId, std::unique_ptr<ReductionRoot>> reductions_;

  std::uint64_t started_ = 0;
  std::optional<Sample> upcoming_;  ///< Drawn from the driver, but yet to arrive.
  std::deque<InFlight> in_flight_;
  std::deque<Unanswered> unanswered_;
  std::deque<Stimulus> unsent_;  ///< Of the newest sample.
  Round once_loaded_;            ///< What runs when its pass is loaded.
  Step released_ = 0;            ///< The steps before this one are released or skipped.
  Step finished_ = 0;            ///< The steps before this one are over.
  Step next_active_ = never;     ///< The chip's first step with work, by its last report.
  Step steps_of_sample_ = 0;     ///< Those of the newest sample that were not skipped.
  Step longest_sample_steps_ = 0;
  std::vector<Ticks> latencies_;
  std::vector<Ticks> answer_times_;
  std::vector<double> path_of_samples_;
  Ticks finish_time_ = 0;
  Step last_lag_ = 0;  ///< Of the newest sample.
  MissedDeadlines missed_;
};

}  // namespace spikeloom
