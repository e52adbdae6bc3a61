#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>

#include "base/arithmetic.hpp"

namespace spikeloom {

/// Simulated time, in the resolution that was chosen for the run.
using Ticks = std::uint64_t;
/// Periods of one component's clock.
using Cycles = std::uint64_t;

inline constexpr Ticks end_of_time = std::numeric_limits<Ticks>::max() / 2;

[[noreturn, gnu::cold]] inline void report_end_of_time() {
  throw std::overflow_error("the simulated time has outgrown its 64 bits; run fewer samples");
}

/// The nearest whole tick.
inline Ticks to_ticks(double ticks) {
  if (ticks >= static_cast<double>(end_of_time)) {
    report_end_of_time();
  }
  return static_cast<Ticks>(round_to_even(ticks));
}

struct Clock {
  Ticks period = 1;

  /// The first cycle that starts at or after `time`.
  Cycles cycle_at(Ticks time) const { return divide_up(time, period); }
  /// The moment by which every tile has done what it does at the start of a cycle.
  Ticks after_edge(Cycles cycle) const { return cycle * period + 1; }
  Ticks edge_at(Ticks time) const { return cycle_at(time) * period; }
};

}  // namespace spikeloom
