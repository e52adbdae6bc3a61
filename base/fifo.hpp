#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace spikeloom {

/// A queue in one ring of memory. Unlike std::deque, it allocates nothing while it is empty or in
/// steady use, and a short one stays in the same few lines of the host's cache.
template <typename Item>
class Fifo {
 public:
  bool empty() const { return size_ == 0; }
  std::size_t size() const { return size_; }

  /// Counting from the front.
  Item& operator[](std::size_t place) { return ring_[(first_ + place) & mask_]; }
  const Item& operator[](std::size_t place) const { return ring_[(first_ + place) & mask_]; }
  Item& front() { return ring_[first_]; }
  const Item& front() const { return ring_[first_]; }

  void push(Item item) {
    if (size_ == capacity_) [[unlikely]] {
      grow();
    }
    (*this)[size_++] = std::move(item);
  }

  Item pop() {
    Item item = std::move(front());
    first_ = --size_ == 0 ? 0 : (first_ + 1) & mask_;
    return item;
  }

 private:
  [[gnu::noinline]] void grow() {
    std::rotate(ring_.begin(), ring_.begin() + first_, ring_.end());
    first_ = 0;
    capacity_ = std::max<std::uint32_t>(2 * capacity_, 4);
    mask_ = capacity_ - 1;
    ring_.resize(capacity_);
  }

  std::vector<Item> ring_;
  std::uint32_t first_ = 0;
  std::uint32_t size_ = 0;
  std::uint32_t capacity_ = 0;  ///< A power of two.
  std::uint32_t mask_ = 0;
};

}  // namespace spikeloom
