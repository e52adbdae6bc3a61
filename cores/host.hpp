#pragma once

#include <deque>
#include <vector>

#include "cores/messaging_tile.hpp"
#include "cores/run_ahead.hpp"

namespace spikeloom {

/// The computer beside the chip. It sends the stimuli, releases rounds of steps, and collects the
/// output. Its own work is free and instant, but its traffic is not.
class Host : public MessagingTile {
 public:
  Host(const sc_core::sc_module_name& name, const TileContext& context, Driver& driver,
       RunAhead run_ahead);

  bool is_finished() const { return latencies_.size() == driver_.sample_count(); }
  /// When the last sample ended.
  Ticks finish_time() const { return finish_time_; }
  /// For each sample, from its release until the host knew that the chip had finished it.
  const std::vector<Ticks>& latencies() const { return latencies_; }

 private:
  struct SampleInFlight {
    Step end;
    Ticks started;
  };

  bool start_work() override;
  void receive(const Message& message, Ticks queued) override;

  void start_sample();
  void continue_sample(bool may_skip);
  void release(Round round);
  void finish_sample();

  Driver& driver_;
  RunAhead run_ahead_;
  IndexedVector<PopulationId, SliceId> slice_of_;  ///< For the stimuli.

  std::deque<SampleInFlight> in_flight_;
  std::deque<Stimulus> unsent_;  ///< Of the newest sample.
  Step released_ = 0;            ///< The steps before this one are released or skipped.
  Step finished_ = 0;            ///< The steps before this one are over.
  Step next_active_ = never;     ///< The chip's first step with work, by its last report.
  std::vector<Ticks> latencies_;
  Ticks finish_time_ = 0;
};

}  // namespace spikeloom
