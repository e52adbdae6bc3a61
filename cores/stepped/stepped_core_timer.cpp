// The evaluation timer ticks at every multiple of its period. Only the first tick after a message
// is simulated, since the others find nothing new. Where they cost something, it is charged in
// arrears.

#include <algorithm>

#include "cores/stepped/stepped_core.hpp"

namespace spikeloom {

void SteppedCore::start_timer() {
  charge_idle_ticks(local_time());
  set_alarm((local_time() / run().timer_period + 1) * run().timer_period);
}

void SteppedCore::ring() {
  is_in_tick_ = true;
  for (LocalSlice& local_slice : slices_) {
    local_slice.evaluated_in_tick = -1;
  }
}

void SteppedCore::end_tick() {
  WorkCost cost;
  for (const LocalSlice& local_slice : slices_) {
    if (run().evaluation.trigger == Trigger::timer_all && local_slice.evaluated_in_tick < 0) {
      cost += sweep(local_slice, 1);
    }
  }
  await_transfer(cost, local_time(), 1);
  spend(cost.cycles);
  is_in_tick_ = false;
  ticks_booked_until_ = local_time();
}

void SteppedCore::charge_idle_ticks(Ticks until) {
  const Ticks period = run().timer_period;
  if (run().evaluation.trigger != Trigger::timer_all || is_in_tick_ ||
      until / period <= ticks_booked_until_ / period) {
    return;
  }
  const auto sweep_all = [this](std::uint64_t times) {
    WorkCost cost;
    for (const LocalSlice& local_slice : slices_) {
      cost += sweep(local_slice, times);
    }
    return cost.cycles * clock().period;
  };
  const std::uint64_t ticks = until / period - ticks_booked_until_ / period;
  // The ticks that fall within a sweep are lost.
  const Ticks one_sweep = sweep_all(1);
  const Ticks the_rest = sweep_all((ticks - 1) / (one_sweep / period + 1));
  running_statistics().busy += std::min(one_sweep + the_rest, until - ticks_booked_until_);
  ticks_booked_until_ = until;
}

/// Evaluating neurons without new input changes nothing, so it is charged and not computed.
WorkCost SteppedCore::sweep(const LocalSlice& local_slice, std::uint64_t times) {
  const std::uint64_t updates = times * local_slice.slice.neurons().size();
  run().recorder.evaluated(local_slice.population, 0, {.updates = updates});
  running_statistics().activity.neuron_updates += updates;
  Meter& meter = meters_[local_slice.population];
  return with_shared_memory(
      meter, charge_evaluating(
                 meter, {.resident = local_slice.index, .evaluations = times, .updates = updates}));
}

}  // namespace spikeloom
