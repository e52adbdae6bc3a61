#pragma once

#include <cstdint>

#include "base/clock.hpp"
#include "base/fifo.hpp"

namespace spikeloom {

/// How full a FIFO of flits is, where it may be known beforehand when some of them will leave.
class FifoLevel {
 public:
  static constexpr Ticks not_known = ~Ticks{0};

  explicit FifoLevel(std::uint64_t capacity) : room_(capacity) {}

  /// From when there is room for `flits`, or `not_known` if too few are known to leave.
  Ticks room_from(std::uint64_t flits) const {
    Ticks time = 0;
    for (std::uint64_t room = room_, next = 0; room < flits; room += departures_[next++].flits) {
      if (next == departures_.size()) {
        return not_known;
      }
      time = departures_[next].time;
    }
    return time;
  }

  /// There must be room at `time`. No later call may be for an earlier one.
  void add(std::uint64_t flits, Ticks time) {
    while (!departures_.empty() && departures_.front().time <= time) {
      room_ += departures_.pop().flits;
    }
    room_ -= flits;
  }

  /// In the order of time.
  void remove(std::uint64_t flits, Ticks time) { departures_.push({time, flits}); }

 private:
  struct Departure {
    Ticks time = 0;
    std::uint64_t flits = 0;
  };

  std::uint64_t room_;  ///< Without the departures.
  Fifo<Departure> departures_;
};

}  // namespace spikeloom
