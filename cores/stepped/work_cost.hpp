#pragma once

#include <cstdint>

#include "base/clock.hpp"

namespace spikeloom {

/// What a piece of work takes.
struct WorkCost {
  Cycles cycles = 0;
  std::uint64_t shared_bits = 0;  ///< To and from shared memory, while the core computes.

  WorkCost& operator+=(const WorkCost& more) {
    cycles += more.cycles;
    shared_bits += more.shared_bits;
    return *this;
  }
  friend WorkCost operator+(WorkCost first, const WorkCost& second) { return first += second; }
};

}  // namespace spikeloom
