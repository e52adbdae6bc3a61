#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace spikeloom::events {

inline constexpr double microsecond = 1e-6;
inline constexpr std::int64_t most_samples_in_file = 1'000'000;
inline constexpr std::int64_t most_coordinates = std::int64_t{1} << 32;

/// So many bits of a word, from bit `first` up.
constexpr std::uint32_t bits_of(std::uint64_t word, int first, int count) {
  return static_cast<std::uint32_t>(word >> first & ((std::uint64_t{1} << count) - 1));
}

/// The nearest value of an event. It stays far enough below a float's limit for sums to be finite.
inline float to_event_value(double number) {
  constexpr double largest = 1e30;
  return static_cast<float>(std::clamp(number, -largest, largest));
}

/// False for NaN too.
inline bool is_whole_below(double number, std::int64_t end) {
  return number >= 0 && number < static_cast<double>(end) &&
         number == static_cast<double>(static_cast<std::int64_t>(number));
}

/// The step that holds a time, given in steps. One that rounding has put just before a step's
/// start belongs to that step.
inline double step_within(double steps) {
  return std::floor(steps * (1 + 1e-12));
}

/// Follows a counter of few bits through its wraps.
class WrappingCounter {
 public:
  explicit WrappingCounter(int bits) : range_(std::int64_t{1} << bits) {}

  std::int64_t unwrap(std::int64_t reading) {
    const std::int64_t change = reading - last_;
    if (change < -range_ / 2) {
      wrapped_ += range_;
    } else if (wrapped_ > 0 && change > range_ - (range_ >> 16)) {
      wrapped_ -= range_;  // A straggler from just before the wrap.
    }
    last_ = reading;
    return wrapped_ + reading;
  }

 private:
  std::int64_t range_;
  std::int64_t last_ = 0;
  std::int64_t wrapped_ = 0;
};

}  // namespace spikeloom::events
