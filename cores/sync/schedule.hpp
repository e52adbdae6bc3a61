#pragma once

#include <cstdint>

#include "base/clock.hpp"
#include "network/driver.hpp"
#include "network/pacing.hpp"

namespace spikeloom {

/// The samples that were not done in time.
struct MissedDeadlines {
  std::uint64_t samples = 0;
  Ticks worst_lateness = 0;
  /// The periods of all samples, late or not. 0 unless the workload is paced.
  Ticks all_periods = 0;
};

/// When the samples and steps of a paced workload are due. It follows the outside world, so a chip
/// that falls behind does not delay it.
class Schedule {
 public:
  Schedule(Pacing pacing, double ticks_per_second)
      : pacing_(pacing), ticks_per_second_(ticks_per_second) {}

  /// When the next sample arrives, which is `now` if nothing says so.
  Ticks arrival_of(const Sample& next, Ticks now) const;
  /// Takes in that sample.
  void start(const Sample& sample, Ticks arrival);

  // Of the newest sample.
  /// It has to be done within `periods` of its own length.
  Ticks deadline(std::int64_t periods) const;
  Ticks start_of(Step step) const;
  /// The first step that may not start yet.
  Step first_step_after(Ticks time) const;

  /// When the periods of all the samples so far are over.
  Ticks end() const;

 private:
  /// How long so many samples take that have these steps in all.
  double seconds_for(std::uint64_t samples, Step steps) const;

  Pacing pacing_;
  double ticks_per_second_;
  std::uint64_t started_ = 0;
  Ticks arrival_ = 0;
  Step first_step_ = 0;
  Step end_step_ = 0;
};

}  // namespace spikeloom
