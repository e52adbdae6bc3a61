#pragma once

#include <memory>
#include <vector>

#include "cores/stepped/work_cost.hpp"
#include "cores/tile/messaging_tile.hpp"
#include "network/engine/slice.hpp"

namespace spikeloom {

class PrefetchUnit;

/// Spikes that were added to one slice's sums.
struct Integration {
  std::size_t resident = 0;  ///< The slice's place among those of its core.
  IntegrationWork work;
  /// The same, with each group of spikes counted as one.
  IntegrationWork groups;
  std::int64_t run_length = 1;
  bool graded = false;
  /// Whether each synapse's target had to be looked up.
  bool indexed = false;
  Step due = 0;
  std::string_view connectivity;  ///< Its `name()`.
};

/// Evaluations of one slice.
struct NeuronUpdates {
  std::size_t resident = 0;
  std::uint64_t evaluations = 1;
  /// The neurons that had to be searched for those with input.
  std::uint64_t searched = 0;
  std::uint64_t updates = 0;
  std::uint64_t spikes = 0;
};

/// An evaluation, as a test of the lanes sees it.
struct LaneCheck {
  std::size_t resident = 0;
  Step step = 0;
  /// The first neuron that fired, numbered as `Lanes` takes it.
  std::optional<std::uint32_t> winner;
  /// The synapses that it takes to score one neuron.
  std::uint64_t synapses = 0;
};

/// A core that holds slices and takes them through the steps. It computes the function; a subclass
/// says what each piece of work counts, and how many cycles it takes.
class SteppedCore : public MessagingTile {
 public:
  struct Features {
    bool uses_shared_memory = false;
    /// The most spikes that it integrates as one group.
    std::size_t group_size = 1;
    std::size_t lanes = 0;
  };

  ~SteppedCore() override;
  void finish(Ticks end) override;

 protected:
  /// One projection into one resident.
  struct InputProjection {
    std::size_t resident;
    std::size_t input;
    bool indexed;
    SharedTargets shared_targets;
    Step delay;
    std::string_view connectivity;
  };

  SteppedCore(const sc_core::sc_module_name& name, const TileContext& context, Features features);

  virtual WorkCost charge_receiving(Meter& meter, TrafficSize traffic) = 0;
  virtual WorkCost charge_integrating(Meter& meter, const Integration& integration) = 0;
  virtual WorkCost charge_evaluating(Meter& meter, const NeuronUpdates& updates) = 0;
  virtual WorkCost charge_sending(Meter& meter, TrafficSize traffic) = 0;

  // By default, synchronisation costs what spikes do.
  virtual WorkCost charge_taking_in(Meter& meter, const Message& message, Ticks /*queued*/) {
    return charge_receiving(meter, message.size);
  }
  virtual WorkCost charge_sending_sync(Meter& meter, TrafficSize traffic) {
    return charge_sending(meter, traffic);
  }
  /// For a core that integrates beside its other work: how long until the input that is due up to
  /// and in `step` has been added.
  virtual Cycles wait_for_input(Step /*step*/) { return 0; }
  /// After each evaluation, for a core that tests its lanes.
  virtual WorkCost check_lanes(Meter& /*meter*/, const LaneCheck& /*check*/) { return {}; }
  /// Reading a list of connections from its own memory.
  virtual WorkCost charge_reading(Meter& /*meter*/, std::uint64_t /*bits*/) { return {}; }

  // A core with firmware or circuits of its own takes part in the function through these.

  /// Adds a message's spikes to the sums of its projections.
  virtual WorkCost add_spikes(const Message& message);
  /// If false, the core has paused the tile, and is asked again once it has resumed.
  virtual bool is_ready_to_compute(std::size_t /*local_slice*/, Step /*step*/) { return true; }
  virtual Evaluation compute(std::size_t local_slice, Step step, Lanes lanes);
  /// Counts and charges what a listener did with a message.
  WorkCost charge_projection(const InputProjection& incoming, const Message& message,
                             IntegrationWork work);

  const std::vector<InputProjection>& projections_from(PopulationId source) const {
    return projections_[source];
  }
  std::size_t slice_count() const { return slices_.size(); }
  Slice& slice_of(std::size_t local_slice) { return slices_[local_slice].slice; }
  Meter& meter_of(std::size_t local_slice) { return meters_[slices_[local_slice].population]; }
  Health& health() { return health_; }
  Moment moment(Step step) const {
    return {step, static_cast<double>(local_time()) / run().ticks_per_second};
  }

 private:
  using Trigger = EvaluationSettings::Trigger;
  /// Takes the place of the residents in a contest.
  class Contestant;

  struct LocalSlice {
    std::size_t index;
    SliceId id;
    PopulationId population;
    Slice slice;
    bool is_recurrent;
    bool is_event_driven;
    Step next_step = 0;
    Step last_evaluated = -1;
    /// The last step that it has evaluated since the timer ticked.
    Step evaluated_in_tick = -1;
  };

  bool start_work() final;
  void receive(const Message& message, Ticks queued) final;
  Cycles take_increments(Step step, std::span<const std::uint32_t> neurons) final;

  bool try_advance(LocalSlice& local_slice);
  bool has_input_through(const LocalSlice& local_slice, Step step);
  bool may_evaluate(const LocalSlice& local_slice, Step step, bool is_complete);
  WorkCost evaluate(LocalSlice& local_slice, Step step);
  WorkCost charge_plastic(const LocalSlice& local_slice, Step step, PlasticWork work);
  static LaneCheck describe_for_check(const LocalSlice& local_slice, Step step,
                                      const Evaluation& evaluation, bool competes);
  void count_extra_spikes(const LocalSlice& local_slice, std::size_t spikes);
  bool try_report();
  WorkCost charge_sync(TrafficSize traffic);
  WorkCost with_shared_memory(Meter& meter, WorkCost cost) const;
  void await_transfer(WorkCost cost, Ticks queued, std::uint64_t requests);

  // The evaluation timer, in stepped_core_timer.cpp.

  void start_timer();
  void ring() final;
  void end_tick();
  void charge_idle_ticks(Ticks until);
  WorkCost sweep(const LocalSlice& local_slice, std::uint64_t times);

  std::size_t group_size_;
  std::vector<LocalSlice> slices_;
  IndexedVector<PopulationId, std::vector<InputProjection>> projections_;
  std::vector<Spike> leaders_;
  LayerMeters meters_;
  std::unique_ptr<PrefetchUnit> prefetch_;
  Health health_;
  std::unique_ptr<Contestant> contestant_;
  bool is_in_tick_ = false;
  Ticks ticks_booked_until_ = 0;
};

}  // namespace spikeloom
