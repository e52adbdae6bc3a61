#pragma once

#include <cstdint>

#include "base/clock.hpp"

namespace spikeloom {

/// What a piece of work takes.
struct Effort {
  Cycles cycles = 0;
  std::uint64_t shared_bits = 0;  ///< To and from shared memory, while the core computes.

  Effort& operator+=(const Effort& more) {
    cycles += more.cycles;
    shared_bits += more.shared_bits;
    return *this;
  }
  friend Effort operator+(Effort first, const Effort& second) { return first += second; }
};

}  // namespace spikeloom
