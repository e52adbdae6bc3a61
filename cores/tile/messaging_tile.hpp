#pragma once

#include <functional>

#include "base/fifo.hpp"
#include "cores/sync/progress.hpp"
#include "cores/tile/outbox.hpp"
#include "cores/tile/overflow_gauge.hpp"
#include "cores/tile/path_tracker.hpp"
#include "noc/port.hpp"

namespace spikeloom {

/// A tile that does one thing at a time, on a clock of its own. In order of priority it sends what
/// it has produced, takes in its own messages, starts new work, and takes input from the mesh.
/// While its output is stalled it goes on taking input, which is why tiles cannot deadlock.
class MessagingTile : public Tile {
 public:
  Terminal& terminal() override { return *port_; }
  TileStatistics statistics() const override;
  std::string waiting_for() const override;
  std::optional<std::int64_t> queue_packets() const override { return queue_packets_; }

 protected:
  SPIKELOOM_HAS_PROCESS(MessagingTile);

  /// With `queue_packets`, the tile has a receiving side. That takes a message from the mesh
  /// whenever it is free, whatever else the tile does, and each FIFO holds only so many packets.
  MessagingTile(const sc_core::sc_module_name& name, const TileContext& context,
                std::optional<std::int64_t> queue_packets = std::nullopt);
  /// When the receiving side will be done with what it has taken.
  virtual Ticks receiver_free() const { return 0; }

  /// Starts one piece of work if it can, puts the messages in `outbox()`, and returns true. It is
  /// asked again only after it has succeeded or a synchronisation message has come, or after
  /// `look_for_work`.
  virtual bool start_work() = 0;
  /// Takes in any message. Synchronisation has already been noted in `progress()`.
  virtual void receive(const Message& message, Ticks queued) = 0;
  /// A message has found the input FIFO full, and is lost.
  virtual void note_dropped(const Message& /*message*/) {}

  /// Keeps the tile busy.
  void spend(Cycles cycles) {
    Ticks ticks = 0;
    if (__builtin_mul_overflow(cycles, clock_.period, &ticks) ||
        ticks > end_of_time - local_time_) {
      report_end_of_time();
    }
    if (run_.recording != nullptr) [[unlikely]] {
      record_work(ticks);
    }
    path_.extend(PathEntry::waiting, local_time_);
    local_time_ += ticks;
    statistics_.busy += ticks;
    if (ticks > 0) {
      path_.extend(spending_on_, local_time_);
      stay_awake();
    }
  }
  void look_for_work() {
    may_have_work_ = true;
    port_->set_direct(false);
  }
  /// The layer that its own work from now on is for, or none for synchronisation.
  void work_for(std::optional<PopulationId> layer) {
    working_ = {Task::evaluating, layer};
    spend_on(layer);
  }
  /// The same for the rest of the work on the message in hand.
  void spend_on(std::optional<PopulationId> layer) {
    spending_on_ = layer ? path_entry_of(*layer) : PathEntry::synchronisation;
  }
  /// The critical path up to its own time.
  PathTotals path_so_far() {
    path_.extend(PathEntry::waiting, local_time_);
    return path_.totals();
  }
  /// At `time`, or when the work in hand is done, it calls `ring` and looks for work.
  void set_alarm(Ticks time);
  bool has_alarm() const { return alarm_ != no_alarm; }
  virtual void ring() {}
  /// Stops the tile until `continue_after` or `resume`.
  void pause() {
    is_paused_ = true;
    port_->set_direct(false);
  }
  /// Adds the time that it lost to memory.
  void continue_after(Ticks stall);
  /// Goes on now, having been busy for `cycles` of the pause.
  void resume(Cycles cycles);
  /// Stops the tile until the kernel has caught up with its time, and then calls `then`. No time in
  /// the model changes. Not for a tile with an alarm.
  void wait_for_kernel(std::function<void()> then);
  /// Before it takes in a message with at least so many spikes, it asks `is_ready_to_receive`.
  void set_large_input(std::size_t spikes) { large_input_ = spikes; }
  /// If false, the subclass has paused the tile, and is asked again once it has resumed.
  virtual bool is_ready_to_receive(const Message& /*message*/) { return true; }

  RunContext& run() const { return run_; }
  TileId id() const { return id_; }
  Clock clock() const { return clock_; }
  /// When the tile will have finished what it has started. It may be ahead of the kernel.
  Ticks local_time() const { return local_time_; }
  Outbox& outbox() { return outbox_; }
  Progress& progress() { return progress_; }
  TileStatistics& running_statistics() { return statistics_; }

  // Released names.
  TileStatistics& tally() { return statistics_; }
  void await_memory() { pause(); }
  /// Never called: increments come to `receive` as spikes.
  virtual Cycles take_increments(Step /*step*/, std::span<const std::uint32_t> /*neurons*/) {
    return 0;
  }

 private:
  static constexpr Ticks no_alarm = ~Ticks{0};

  PortSettings port_settings();
  void work();
  void work_from(Ticks time);
  void work_on();
  bool do_next();
  void send(Outbox::Item& item);
  bool try_take_input();
  bool must_wait_to_take(const Message& message, Ticks arrival);
  Ticks take_directly(tlm::tlm_generic_payload& transaction, Ticks arrival);
  void take_from_mesh(const Message& message, Ticks arrival);
  void take_due_input();
  void take_on_receiving_side();
  bool holds_others_up(const Message& message) const;
  void idle_until(Ticks time);
  void stay_awake() { statistics_.sleeps_from = local_time_ + sleep_.after; }
  void follow_path_of(const Message& message, Ticks arrival);
  void wake_up();
  void record_work(Ticks ticks);
  void take_in(const Message& message, Ticks arrival);
  void take_in_and_record(const Message& message, Ticks arrival);
  void handle(const Message& message, Ticks arrival);

  // What every message needs comes first, so that it shares a few lines of the host's cache.
  RunContext& run_;
  TileId id_;
  bool may_have_work_ = true;
  bool is_paused_ = false;
  Clock clock_;
  SleepTimes sleep_;
  Ticks local_time_ = 0;
  PathEntry spending_on_ = PathEntry::synchronisation;
  PathTracker path_;
  std::size_t large_input_ = ~std::size_t{0};
  std::optional<std::int64_t> queue_packets_;
  /// At `fast`, input is taken as it comes, so the receiving side needs no process.
  bool has_receiving_process_;
  /// Whether it may use its port ahead of the kernel.
  bool works_ahead_;
  bool gauges_overflow_;
  std::unique_ptr<Port> port_;
  TileStatistics statistics_;
  Ticks alarm_ = no_alarm;
  Ticks busy_at_last_send_ = 0;
  std::uint64_t rounds_reported_ = 0;
  Outbox outbox_;
  Progress progress_;
  OverflowGauge overflow_;
  Fifo<Port::Arrival> looped_back_;
  Port::Arrival held_input_;  ///< Out of the port, but not yet taken in.
  std::function<void()> after_waiting_;
  Doing working_;
  std::optional<Doing> receiving_;
  sc_core::sc_event input_event_;
  sc_core::sc_event alarm_event_;
};

}  // namespace spikeloom
