#pragma once

#include <memory>
#include <vector>

#include "cores/stepped/linear_account.hpp"
#include "cores/stepped/work_cost.hpp"
#include "cores/tile/messaging_tile.hpp"
#include "network/engine/slice.hpp"

namespace spikeloom {

class PrefetchUnit;

/// Spikes that were added to one slice's sums.
struct Integration {
  std::size_t resident = 0;  ///< The local slice: its place among the slices of its core.
  IntegrationWork work;
  /// The same, with each group of spikes counted as one.
  IntegrationWork groups;
  std::int64_t run_length = 1;
  bool graded = false;
  /// Whether each synapse's target had to be looked up.
  bool indexed = false;
  Step due = 0;
  std::string_view connectivity;  ///< Its `name()`.
  /// Whether each spike has one synapse, whose target it names.
  bool is_addressed = false;
  /// The projection's place among the slice's inputs. Unset for the work of plastic weights.
  std::optional<std::size_t> input{};
};

/// Evaluations of one slice.
struct NeuronUpdates {
  std::size_t resident = 0;  ///< The local slice.
  /// 0 for a further pass over some neurons within one evaluation.
  std::uint64_t evaluations = 1;
  /// The neurons that had to be searched for those with input.
  std::uint64_t searched = 0;
  std::uint64_t updates = 0;
  std::uint64_t spikes = 0;
};

/// An evaluation, as a test of the lanes sees it.
struct LaneCheck {
  std::size_t resident = 0;  ///< The local slice.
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
    std::size_t lanes = 0;  ///< Needed only beyond those of `CoreKind::lanes`.
    /// Whether spikes leave while it evaluates, or only afterwards.
    bool streams_spikes = true;
    /// Whether they leave by channel, column and row, and not in the order of their slice.
    bool sends_by_columns = false;
    /// As for `MessagingTile`.
    std::optional<std::int64_t> queue_packets{};
  };

  ~SteppedCore() override;
  void finish(Ticks end) override;
  void settle_accounts() override;
  bool can_work_in_arrears() const override;

 protected:
  /// One projection into one local slice.
  struct InputProjection {
    std::size_t resident;  ///< The local slice.
    std::size_t input;
    bool indexed;
    SharedTargets shared_targets;
    Step delay;
    std::string_view connectivity;
    Message::Address address = Message::Address::source;  ///< Of the spikes that it takes.
    /// The events, runs and synapses of its spikes, and then of their groups.
    mutable LinearAccount<6> account{};
    mutable Cycles unspent = 0;  ///< Its part of the work on the message in hand.
    PopulationId target{};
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
  /// Whatever it counts becomes the component `learning`. By default, each synapse costs two of a
  /// dense projection, one to read its weight and one to write it.
  virtual WorkCost charge_learning(Meter& meter, std::size_t local_slice, const LearningWork& work);
  /// Reading a list of connections from its own memory.
  virtual WorkCost charge_reading(Meter& /*meter*/, std::uint64_t /*bits*/) { return {}; }

  /// Whether taking in and integrating cost the same however their amounts are split into calls,
  /// and use no shared memory. They are then added up and charged once, which is quicker.
  virtual bool has_linear_input_costs() const { return false; }
  /// Whether other threads may integrate and evaluate its slices, ahead of the calls that charge
  /// for that. Such a core overrides none of the next three functions.
  virtual bool allows_threads() const { return false; }

  // A core with firmware or circuits of its own takes part in the function through these.

  /// Adds a message's spikes to the sums of its projections.
  virtual WorkCost add_spikes(const Message& message);
  /// If false, the core has paused the tile, and is asked again once it has resumed.
  virtual bool is_ready_to_compute(std::size_t /*local_slice*/, Step /*step*/) { return true; }
  virtual Evaluation compute(std::size_t local_slice, Step step, Lanes lanes);
  /// Counts and charges what a projection did with a message.
  WorkCost charge_projection(const InputProjection& incoming, const Message& message,
                             IntegrationWork work);

  const Features& features() const { return features_; }
  Pass loaded_pass() const { return pass_; }
  /// Into the slices of that pass.
  const std::vector<InputProjection>& projections_from(PopulationId source) const {
    return projections_from(source, pass_);
  }
  const std::vector<InputProjection>& projections_from(PopulationId source, Pass pass) const {
    return projections_[pass][source];
  }
  std::size_t slice_count() const { return slices_.size(); }
  Slice& slice_of(std::size_t local_slice) { return slices_[local_slice].slice; }
  Meter& meter_of(std::size_t local_slice) { return meters_[slices_[local_slice].population]; }
  Health& health() { return health_; }
  Moment moment(Step step) const {
    return {step, static_cast<double>(local_time()) / run().ticks_per_second};
  }

  void start_of_simulation() override;

  // Released names.
  using Listener = InputProjection;
  WorkCost book(const Listener& incoming, const Message& message, IntegrationWork work) {
    return charge_projection(incoming, message, work);
  }
  const std::vector<Listener>& listeners_to(PopulationId source) const {
    return projections_from(source);
  }
  std::size_t resident_count() const { return slice_count(); }

 private:
  class Delegator;
  class EvaluationPolicy;
  class GlobalSelection;
  class PassLoader;

  struct LocalSlice {
    std::size_t index;
    SliceId id;
    PopulationId population;
    Pass pass;
    bool is_recurrent;
    bool is_event_driven;
    Step next_step = 0;
    Step last_evaluated = -1;
    /// Null unless its population selects globally.
    std::unique_ptr<GlobalSelection> selection;
    Slice slice;
  };

  /// What one evaluation has computed, before any of it is counted.
  struct Fired {
    Evaluation evaluation;
    Outbox::PackedSpikes packed;
    std::uint64_t hash = 0;
  };

  bool start_work() final;
  bool is_ready_to_receive(const Message& message) final;
  void receive(const Message& message, Ticks queued) final;
  void note_dropped(const Message& message) final;
  void ring() final;

  // For `has_linear_input_costs`.
  void open_accounts();
  Integration describe_integration(const InputProjection& incoming, PopulationId source, Step step,
                                   IntegrationWork work, IntegrationWork groups) const;

  void add_slice(SliceId slice);
  void process(const Message& message, Ticks queued);
  void spend_on_targets(PopulationId source, Cycles cycles);
  LocalSlice& local_slice_of(PopulationId population);
  bool is_down(Step step) { return health_.has_faults() && health_.is_down(moment(step)); }
  Lanes lanes_in(Step step) { return health_.has_faults() ? health_.lanes(moment(step)) : Lanes{}; }
  bool try_advance(LocalSlice& local);
  bool has_input_through(const LocalSlice& local, Step step);
  bool may_evaluate(const LocalSlice& local, Step step, bool all_input_arrived);
  void end_step(LocalSlice& local, Step step, bool all_input_arrived, WorkCost cost);
  WorkCost evaluate(LocalSlice& local, Step step);
  Fired fire(LocalSlice& local, Step step, Workspace& workspace);
  WorkCost charge_fired(LocalSlice& local, Step step, const Fired& fired);
  std::span<const Spike> in_sending_order(const LocalSlice& local, std::span<const Spike> spikes);
  WorkCost charge_dense_synapses(Meter& meter, const LocalSlice& local, std::uint64_t synapses);
  WorkCost charge_plastic(const LocalSlice& local, const Evaluation& evaluation);
  void close_learning_accounts();
  static LaneCheck describe_for_check(const LocalSlice& local, Step step,
                                      const Evaluation& evaluation);
  void count_extra_spikes(const LocalSlice& local, std::size_t spikes);
  bool try_report();
  WorkCost charge_sync(TrafficSize traffic);
  WorkCost with_shared_memory(Meter& meter, WorkCost cost) const;
  void perform(Meter& meter, WorkCost cost);
  void await_transfer(WorkCost cost, Ticks queued, std::uint64_t requests);

  Features features_;
  Pass pass_ = 0;
  bool has_accounts_ = false;
  /// The packets and flits that it has taken in.
  LinearAccount<2> sync_account_;
  std::unique_ptr<PassLoader> loader_;    ///< Null if there is only one pass.
  std::unique_ptr<Delegator> delegator_;  ///< Null if it does all its computing at once.
  IndexedVector<PopulationId, LinearAccount<2>> spike_accounts_;
  std::vector<LocalSlice> slices_;
  /// By pass, and then by source.
  std::vector<IndexedVector<PopulationId, std::vector<InputProjection>>> projections_;
  LayerMeters meters_;
  LayerMeters learning_meters_;
  std::unique_ptr<EvaluationPolicy> policy_;
  Health health_;
  std::unique_ptr<PrefetchUnit> prefetch_;
  std::vector<Spike> leaders_;
  std::vector<Spike> reordered_;
};

}  // namespace spikeloom
