#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "base/arithmetic.hpp"
#include "network/geometry.hpp"

namespace spikeloom::optimise {

/// Tells which of a layer's boxes share rows and columns with another box, 64 at a time.
class BoxIndex {
 public:
  BoxIndex(std::span<const Box> boxes, const Shape& shape)
      : words_(divide_up(boxes.size(), word_bits)),
        rows_(boxes, &Box::rows, shape.rows),
        columns_(boxes, &Box::columns, shape.columns) {}

  /// Calls `visit` with their numbers, in ascending order. A few more may come up.
  void for_each_near(const Box& box, auto visit) const {
    const auto [above_end, below_start] = rows_.sets_for(box.rows);
    const auto [left_of_end, right_of_start] = columns_.sets_for(box.columns);
    for (std::size_t word = 0; word < words_; ++word) {
      Word near = above_end[word] & below_start[word] & left_of_end[word] & right_of_start[word];
      for (; near != 0; near &= near - 1) {
        visit(static_cast<std::uint32_t>(word * word_bits + std::countr_zero(near)));
      }
    }
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t word_bits = 64;

  /// For each band of an axis, a bit for the boxes that begin by it, and for those that reach it.
  class Bands {
   public:
    Bands(std::span<const Box> boxes, Range Box::* axis, std::int64_t extent)
        : words_(divide_up(boxes.size(), word_bits)),
          count_(std::min({extent, std::ssize(boxes), most_bands})),
          extent_(extent),
          begun_(count_ * words_),
          reaching_(begun_.size()) {
      for (std::size_t box = 0; box < boxes.size(); ++box) {
        const Range own = boxes[box].*axis;
        begun_[start_of_band(own.begin) + box / word_bits] |= Word{1} << box % word_bits;
        reaching_[start_of_band(own.end - 1) + box / word_bits] |= Word{1} << box % word_bits;
      }
      for (std::size_t word = words_; word < begun_.size(); ++word) {
        begun_[word] |= begun_[word - words_];
        reaching_[reaching_.size() - 1 - word] |= reaching_[reaching_.size() - 1 - word + words_];
      }
    }

    std::pair<const Word*, const Word*> sets_for(Range range) const {
      return {&begun_[start_of_band(range.end - 1)], &reaching_[start_of_band(range.begin)]};
    }

   private:
    static constexpr std::int64_t most_bands = 256;

    std::size_t start_of_band(std::int64_t place) const {
      return std::clamp<std::int64_t>(place, 0, extent_ - 1) * count_ / extent_ * words_;
    }

    std::size_t words_;
    std::int64_t count_;
    std::int64_t extent_;
    std::vector<Word> begun_;
    std::vector<Word> reaching_;
  };

  std::size_t words_;
  Bands rows_;
  Bands columns_;
};

}  // namespace spikeloom::optimise
