#include "cores/stepped/detail/evaluation_policy.hpp"

#include <algorithm>
#include <utility>

namespace spikeloom {

/// It searches the whole slice for the neurons that have input, unless all of them always run.
NeuronUpdates SteppedCore::EvaluationPolicy::note_evaluation(const LocalSlice& local, Step /*step*/,
                                                             const Evaluation& evaluation) {
  const bool searches =
      local.is_event_driven || local.slice.layer().population.model->traits().rests_at_zero;
  return {.resident = local.index,
          .searched = searches ? static_cast<std::uint64_t>(local.slice.neurons().size()) : 0,
          .updates = evaluation.updates,
          .spikes = evaluation.spikes.size()};
}

/// After each packet, it evaluates the neurons that the packet has reached, without a search.
class SteppedCore::EvaluationPolicy::OnPacket : public EvaluationPolicy {
 public:
  explicit OnPacket(SteppedCore& core) : core_(core) {}

  void note_message() override { core_.look_for_work(); }
  NeuronUpdates note_evaluation(const LocalSlice& local, Step /*step*/,
                                const Evaluation& evaluation) override {
    return {
        .resident = local.index, .updates = evaluation.updates, .spikes = evaluation.spikes.size()};
  }

 private:
  SteppedCore& core_;
};

/// The timer ticks at every multiple of its period, and a slice evaluates a step at most once in a
/// tick. Only the first tick after a message is simulated, since the others find nothing new.
class SteppedCore::EvaluationPolicy::OnTimer : public EvaluationPolicy {
 public:
  explicit OnTimer(SteppedCore& timed)
      : core(timed),
        period(timed.run().timer_period),
        evaluated_in_tick(timed.run().wiring[timed.id()].slices.size(), -1) {}

  void note_message() override {
    if (!core.has_alarm()) {
      core.set_alarm((core.local_time() / period + 1) * period);
    }
  }

  void ring() override {
    is_in_tick = true;
    std::ranges::fill(evaluated_in_tick, -1);
  }

  bool allows(const LocalSlice& local, Step step) const override {
    return is_in_tick && step > evaluated_in_tick[local.index];
  }

  NeuronUpdates note_evaluation(const LocalSlice& local, Step step,
                                const Evaluation& evaluation) override {
    evaluated_in_tick[local.index] = step;
    return EvaluationPolicy::note_evaluation(local, step, evaluation);
  }

  bool try_idle_work() override { return std::exchange(is_in_tick, false); }

 protected:
  SteppedCore& core;
  Ticks period;
  /// For each local slice, its last step in this tick, or -1.
  std::vector<Step> evaluated_in_tick;
  bool is_in_tick = false;
};

/// Every tick updates every neuron. That changes nothing in those without new input, so it is
/// charged and not computed. The ticks that are not simulated are charged in arrears.
class SteppedCore::EvaluationPolicy::OnTimerAll : public OnTimer {
 public:
  using OnTimer::OnTimer;

  void note_message() override {
    if (!core.has_alarm()) {
      charge_skipped_ticks(core.local_time());
    }
    OnTimer::note_message();
  }

  NeuronUpdates note_evaluation(const LocalSlice& local, Step step,
                                const Evaluation& evaluation) override {
    NeuronUpdates updates = OnTimer::note_evaluation(local, step, evaluation);
    updates.searched = 0;
    updates.updates = local.slice.neurons().size();
    return updates;
  }

  bool try_idle_work() override {
    if (!OnTimer::try_idle_work()) {
      return false;
    }
    WorkCost cost;
    for (const LocalSlice& local : core.slices_) {
      cost += evaluated_in_tick[local.index] < 0 ? charge_passes(local, 1) : WorkCost{};
    }
    core.await_transfer(cost, core.local_time(), 1);
    core.spend(cost.cycles);
    charged_until_ = core.local_time();
    return true;
  }

  void finish(Ticks end) override { charge_skipped_ticks(end); }

 private:
  void charge_skipped_ticks(Ticks until) {
    if (is_in_tick || until / period <= charged_until_ / period) {
      return;
    }
    const std::uint64_t ticks = until / period - charged_until_ / period;
    const Ticks first_pass = charge_all(1);
    // The ticks that fall within a pass are lost.
    const Ticks other_passes = charge_all((ticks - 1) / (first_pass / period + 1));
    core.running_statistics().busy += std::min(first_pass + other_passes, until - charged_until_);
    charged_until_ = until;
  }

  Ticks charge_all(std::uint64_t passes) {
    WorkCost cost;
    for (const LocalSlice& local : core.slices_) {
      cost += charge_passes(local, passes);
    }
    return cost.cycles * core.clock().period;
  }

  WorkCost charge_passes(const LocalSlice& local, std::uint64_t passes) {
    const std::uint64_t updates = passes * local.slice.neurons().size();
    core.run().recorder.evaluated(local.population, 0, {.updates = updates});
    core.running_statistics().activity.neuron_updates += updates;
    Meter& meter = core.meters_[local.population];
    const NeuronUpdates job{.resident = local.index, .evaluations = passes, .updates = updates};
    return core.with_shared_memory(meter, core.charge_evaluating(meter, job));
  }

  Ticks charged_until_ = 0;
};

std::unique_ptr<SteppedCore::EvaluationPolicy> SteppedCore::EvaluationPolicy::make(
    SteppedCore& core) {
  switch (core.run().evaluation.trigger) {
    case EvaluationSettings::Trigger::packet:
      return std::make_unique<OnPacket>(core);
    case EvaluationSettings::Trigger::timer:
      return std::make_unique<OnTimer>(core);
    case EvaluationSettings::Trigger::timer_all:
      return std::make_unique<OnTimerAll>(core);
    case EvaluationSettings::Trigger::step:
      break;
  }
  return std::make_unique<EvaluationPolicy>();
}

}  // namespace spikeloom
