#pragma once

#include <cstdint>

#include "base/arithmetic.hpp"

namespace spikeloom {

/// Simulated time, in the resolution that was chosen for the run.
using Ticks = std::uint64_t;
/// Periods of one component's clock.
using Cycles = std::uint64_t;

struct Clock {
  Ticks period = 1;

  /// The first cycle that starts at or after `time`.
  Cycles cycle_at(Ticks time) const { return divide_up(time, period); }
  /// The moment by which every tile has done what it does at the start of a cycle.
  Ticks after_edge(Cycles cycle) const { return cycle * period + 1; }
  Ticks edge_at(Ticks time) const { return cycle_at(time) * period; }
};

}  // namespace spikeloom
