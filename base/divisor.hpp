#pragma once

#include <algorithm>
#include <cstdint>

namespace spikeloom {

/// Divides 32-bit numbers by one divisor, of at most 2^32, by multiplying with its reciprocal.
class Divisor {
 public:
  struct Result {
    std::uint32_t quotient;
    std::uint32_t remainder;
  };

  explicit Divisor(std::uint64_t divisor = 1)
      : reciprocal_(~std::uint64_t{0} / std::max<std::uint64_t>(divisor, 1)),
        divisor_(static_cast<std::uint32_t>(divisor)) {}

  Result divide(std::uint32_t number) const {
    if (divisor_ == 1) {
      return {number, 0};
    }
    // The reciprocal is rounded down, and the 1 makes up for that.
    const __uint128_t product = __uint128_t{reciprocal_} * (std::uint64_t{number} + 1);
    const auto quotient = static_cast<std::uint32_t>(product >> 64);
    return {quotient, number - quotient * divisor_};
  }

 private:
  std::uint64_t reciprocal_;  ///< Times 2^64.
  std::uint32_t divisor_;
};

}  // namespace spikeloom
