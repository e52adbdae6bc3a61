#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

#include "base/clock.hpp"

namespace spikeloom {

/// Which of some numbered items are due in which cycle. An item that is entered twice for one cycle
/// comes up once. The near future is a timing wheel of bit sets, and the rest is a heap.
class Calendar {
 public:
  static constexpr Cycles nothing_due = ~Cycles{0};

  /// Returns the new item's number.
  std::uint32_t add_item() {
    if (items_ % word_bits == 0) {
      due_.resize(due_.size() + span);
    }
    return items_++;
  }

  /// `cycle` must come after the last that was taken.
  void enter(std::uint32_t item, Cycles cycle) {
    if (cycle - present_ >= span) [[unlikely]] {
      enter_for_later(item, cycle);
      return;
    }
    const std::size_t word = item / word_bits;
    due_[word * span + cycle % span] |= bit(item);
    words_due_[cycle % span] |= bit(word);
    last_in_wheel_ = std::max(last_in_wheel_, cycle);
  }

  Cycles next_cycle() const {
    const Cycles later = later_.empty() ? nothing_due : later_.top().first;
    for (Cycles cycle = present_; cycle <= last_in_wheel_; ++cycle) {
      if (words_due_[cycle % span] != 0) {
        return std::min(cycle, later);
      }
    }
    return later;
  }

  /// Calls `visit` for each item of `cycle`. None may be due before that.
  template <typename Visit>
  void take(Cycles cycle, Visit visit) {
    present_ = cycle;
    for (; !later_.empty() && later_.top().first == cycle; later_.pop()) {
      enter(later_.top().second, cycle);
    }
    const std::size_t slot = cycle % span;
    for (Word words = std::exchange(words_due_[slot], 0); words != 0; words &= words - 1) {
      for (std::size_t word = std::countr_zero(words); word * word_bits < items_;
           word += word_bits) {
        for (Word due = std::exchange(due_[word * span + slot], 0); due != 0; due &= due - 1) {
          visit(word * word_bits + std::countr_zero(due));
        }
      }
    }
  }

 private:
  using Word = std::uint64_t;
  using Entry = std::pair<Cycles, std::uint32_t>;
  static constexpr std::size_t word_bits = 64;
  static constexpr std::size_t span = 512;  ///< The wheel's slots, one for each cycle.

  static Word bit(std::size_t number) { return Word{1} << number % word_bits; }

  [[gnu::noinline]] void enter_for_later(std::uint32_t item, Cycles cycle) {
    later_.emplace(cycle, item);
  }

  Cycles present_ = 0;
  Cycles last_in_wheel_ = 0;
  std::uint32_t items_ = 0;
  std::vector<Word> due_;  ///< A bit for each item, by word and then by slot.
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> later_;
  /// For each slot, which of those words may have a bit set, by their numbers modulo 64.
  std::array<Word, span> words_due_{};
};

}  // namespace spikeloom
