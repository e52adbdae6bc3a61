#pragma once

#include <bit>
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
  explicit Channel(std::size_t depth)
      : depth_(static_cast<std::uint32_t>(depth)),
        mask_(std::bit_ceil(depth_) - 1),
        slots_(mask_ + 1) {}

  /// When the sender can next send, or `not_yet` while that credit's flit is still in the FIFO.
  Cycles credit_at() const { return full() ? not_yet : slots_[(pushed_ - depth_) & mask_].time; }
  /// How many credits the sender could spend in `cycle`.
  std::uint32_t credits(Cycles cycle) const {
    std::uint32_t count = 0;
    while (count < depth_ - size() && slots_[(pushed_ - depth_ + count) & mask_].time <= cycle) {
      ++count;
    }
    return count;
  }
  void push(Worm worm, Cycles arrival) { slots_[pushed_++ & mask_] = {worm, arrival}; }

  /// The flits in the FIFO, and those that are still on the link.
  std::uint32_t size() const { return pushed_ - popped_; }
  /// Whether more than `count` flits have arrived by `cycle`.
  bool holds_more_than(std::uint32_t count, Cycles cycle) const {
    return size() > count && slots_[(popped_ + count) & mask_].time <= cycle;
  }
  bool empty() const { return pushed_ == popped_; }
  bool full() const { return pushed_ - popped_ == depth_; }
  bool has_flit(Cycles cycle) const { return !empty() && front_arrival() <= cycle; }
  Worm front() const { return slots_[popped_ & mask_].worm; }
  Cycles front_arrival() const { return slots_[popped_ & mask_].time; }
  void pop(Cycles credit_at) { slots_[popped_++ & mask_].time = credit_at; }

  /// Set by a sender that found no credit on its way, so that the next `pop` wakes it.
  bool sender_waits = false;

 private:
  struct Slot {
    Worm worm;
    Cycles time = 0;
  };

  // These two wrap round together.
  std::uint32_t pushed_ = 0;
  std::uint32_t popped_ = 0;
  std::uint32_t depth_ = 0;
  std::uint32_t mask_ = 0;
  std::vector<Slot> slots_;  ///< A ring, whose size is a power of two.
};

}  // namespace spikeloom
