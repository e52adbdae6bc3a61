#pragma once

#include <algorithm>
#include <cstdint>

#include "base/clock.hpp"
#include "base/fifo.hpp"

namespace spikeloom {

/// Estimates for how long a tile's input FIFO would be full, at a timing level where it has no
/// limit. The estimate only decides whether to warn; it changes no result.
class OverflowGauge {
 public:
  struct Burst {
    std::uint64_t flits = 0;
    Ticks first_arrival = 0;
    Ticks last_arrival = 0;
    Ticks started = 0;  ///< When the tile turned to it.
    Ticks finished = 0;
  };

  explicit OverflowGauge(std::uint64_t depth) : depth_(depth) {}

  /// Bursts come in order of their first arrival.
  void add(const Burst& burst) {
    while (!waiting_.empty() && waiting_.front().finished <= burst.first_arrival) {
      backlog_ -= waiting_.pop().flits;
    }
    waiting_.push({burst.flits, burst.finished});
    backlog_ += burst.flits;
    if (backlog_ <= depth_) {
      return;
    }
    // The last flit gets in when a FIFO's worth of work is left.
    const Ticks fifo_worth = (burst.finished - burst.started) / burst.flits * depth_;
    const Ticks admitted = burst.finished - std::min(fifo_worth, burst.finished);
    const Ticks full_since = std::max(burst.last_arrival, counted_until_);
    if (admitted > full_since) {
      full_time_ += admitted - full_since;
      counted_until_ = admitted;
    }
  }

  /// Single packets in order of their `time`, which take `each` from `start` on.
  void add_singles(const auto& packets, Ticks start, Ticks each) {
    for (const auto& packet : packets) {
      start = std::max(start, packet.time) + each;
      add({1, packet.time, packet.time, start - each, start});
    }
  }

  Ticks full_time() const { return full_time_; }

 private:
  struct Waiting {
    std::uint64_t flits = 0;
    Ticks finished = 0;
  };

  std::uint64_t depth_;
  Fifo<Waiting> waiting_;
  std::uint64_t backlog_ = 0;
  Ticks counted_until_ = 0;
  Ticks full_time_ = 0;
};

}  // namespace spikeloom
