#include "cores/sync/schedule.hpp"

#include <algorithm>

namespace spikeloom {

double Schedule::seconds_for(std::uint64_t samples, Step steps) const {
  return std::max(static_cast<double>(samples) * pacing_.sample_period_s.value_or(0),
                  static_cast<double>(steps) * pacing_.step_s.value_or(0));
}

Ticks Schedule::end() const {
  const Ticks all_periods = to_ticks(seconds_for(started_, end_step_) * ticks_per_second_);
  return pacing_.step_s ? std::max(all_periods, start_of(end_step_)) : all_periods;
}

Ticks Schedule::arrival_of(const Sample& next, Ticks now) const {
  if (next.arrival_s) {
    return std::max(to_ticks(*next.arrival_s * ticks_per_second_), end());
  }
  return pacing_.is_paced() ? end() : now;
}

void Schedule::start(const Sample& sample, Ticks arrival) {
  ++started_;
  arrival_ = arrival;
  first_step_ = end_step_;
  end_step_ = sample.end;
}

Ticks Schedule::deadline(std::int64_t periods) const {
  if (!pacing_.is_paced()) {
    return end_of_time;
  }
  // Steps in real time may hold a sample back, but its period is still the one that it must keep.
  if (pacing_.sample_period_s && pacing_.step_s) {
    return to_ticks(seconds_for(started_ - 1 + periods, 0) * ticks_per_second_);
  }
  const double seconds = static_cast<double>(periods) * seconds_for(1, end_step_ - first_step_);
  return arrival_ + to_ticks(seconds * ticks_per_second_);
}

Ticks Schedule::start_of(Step step) const {
  return arrival_ + to_ticks(seconds_for(0, step - first_step_) * ticks_per_second_);
}

Step Schedule::first_step_after(Ticks time) const {
  if (!pacing_.step_s || start_of(end_step_) <= time) {
    return never;
  }
  const double elapsed_s = static_cast<double>(time - arrival_) / ticks_per_second_;
  // The division may round either way, so count on from just before.
  Step step = first_step_ + std::max<Step>(static_cast<Step>(elapsed_s / *pacing_.step_s) - 1, 0);
  while (start_of(step) <= time) {
    ++step;
  }
  return step;
}

}  // namespace spikeloom
