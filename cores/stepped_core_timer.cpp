// The evaluation timer ticks at every multiple of its period. Only the first tick after a message
// is simulated, since the others find nothing new. Where they cost something, it is booked in
// arrears.

#include <algorithm>

#include "cores/stepped_core.hpp"

namespace spikeloom {

void SteppedCore::start_timer() {
  charge_idle_ticks(local_time());
  set_alarm((local_time() / run().timer_period + 1) * run().timer_period);
}

void SteppedCore::ring() {
  is_in_tick_ = true;
  for (Resident& resident : residents_) {
    resident.evaluated_in_tick = -1;
  }
}

void SteppedCore::end_tick() {
  Effort effort;
  for (const Resident& resident : residents_) {
    if (run().evaluation.trigger == Trigger::timer_all && resident.evaluated_in_tick < 0) {
      effort += sweep(resident, 1);
    }
  }
  await_transfer(effort, local_time(), 1);
  spend(effort.cycles);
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
    Effort effort;
    for (const Resident& resident : residents_) {
      effort += sweep(resident, times);
    }
    return effort.cycles * clock().period;
  };
  const std::uint64_t ticks = until / period - ticks_booked_until_ / period;
  // The ticks that fall within a sweep are lost.
  const Ticks one_sweep = sweep_all(1);
  const Ticks the_rest = sweep_all((ticks - 1) / (one_sweep / period + 1));
  tally().busy += std::min(one_sweep + the_rest, until - ticks_booked_until_);
  ticks_booked_until_ = until;
}

/// Evaluating neurons without new input changes nothing, so it is charged and not computed.
Effort SteppedCore::sweep(const Resident& resident, std::uint64_t times) {
  const std::uint64_t updates = times * resident.slice.neurons().size();
  run().recorder.evaluated(resident.population, 0, {.updates = updates});
  tally().activity.neuron_updates += updates;
  Meter& meter = meters_[resident.population];
  return with_shared_memory(
      meter, charge_evaluating(
                 meter, {.resident = resident.index, .evaluations = times, .updates = updates}));
}

}  // namespace spikeloom
