#pragma once

#include <bit>
#include <cstdint>
#include "base/random.hpp"

namespace spikeloom::terabrain {

/// A bijection of the numbers below a size of up to 2^32.
class Permutation {
 public:
  Permutation(std::int64_t size, RandomStream random)
      : last_(static_cast<std::uint32_t>(size - 1)),
        mask_(static_cast<std::uint32_t>(std::bit_ceil(static_cast<std::uint64_t>(size)) - 1)),
        shift_((std::bit_width(mask_) + 1) / 2),
        first_key_(static_cast<std::uint32_t>(random.bits()) & mask_),
        second_key_(static_cast<std::uint32_t>(random.bits()) & mask_) {}

  std::uint32_t operator()(std::uint32_t number) const {
    do {
      number = fold(0x9E3779B1 * (number ^ first_key_));
      number = fold(0xC2B2AE35 * fold(0x85EBCA6B * (number + second_key_)));
    } while (number > last_);
    return number;
  }

 private:
  /// It undoes itself, and odd multipliers have inverses, so no two numbers meet.
  std::uint32_t fold(std::uint32_t number) const {
    return (number & mask_) ^ ((number & mask_) >> shift_);
  }

  std::uint32_t last_;
  std::uint32_t mask_;
  std::uint32_t shift_;
  std::uint32_t first_key_;
  std::uint32_t second_key_;
};

}  // namespace spikeloom::terabrain
