#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "base/clock.hpp"

namespace spikeloom {

/// A packet on one branch of its route.
struct Worm {
  std::uint32_t packet = 0;
  std::uint32_t branch = 0;
};

/// A link, the FIFO at its end, and its credits. Each slot of the FIFO records when its flit
/// arrives, or when its credit is back. Both lie in the future when they are written, so the order
/// in which routers are visited within a cycle cannot matter.
class Channel {
 public:
  static constexpr Cycles not_yet = std::numeric_limits<Cycles>::max();

  Channel() = default;
  explicit Channel(std::size_t depth) : slots_(depth), depth_(static_cast<std::uint16_t>(depth)) {}

  /// When the sender can next send, or `not_yet` while that credit's flit is still in the FIFO.
  Cycles credit_at() const { return full() ? not_yet : slots_[back_].time; }
  void push(Worm worm, Cycles arrival) {
    slots_[back_] = {worm, arrival};
    back_ = next(back_);
    ++size_;
  }

  bool empty() const { return size_ == 0; }
  bool full() const { return size_ == depth_; }
  bool has_flit(Cycles cycle) const { return size_ > 0 && front_arrival() <= cycle; }
  Worm front() const { return slots_[front_].worm; }
  Cycles front_arrival() const { return slots_[front_].time; }
  void pop(Cycles credit_at) {
    slots_[front_].time = credit_at;
    front_ = next(front_);
    --size_;
  }

  /// Set by a sender that found no credit on its way, so that the next `pop` wakes it.
  bool sender_waits = false;

 private:
  struct Slot {
    Worm worm;
    Cycles time = 0;
  };

  std::uint16_t next(std::uint16_t slot) const { return slot + 1 == depth_ ? 0 : slot + 1; }

  std::vector<Slot> slots_;
  std::uint16_t depth_ = 0;
  std::uint16_t front_ = 0;
  std::uint16_t back_ = 0;
  std::uint16_t size_ = 0;
};

}  // namespace spikeloom
