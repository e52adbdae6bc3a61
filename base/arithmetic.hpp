#pragma once

#include <concepts>

namespace spikeloom {

/// Division of a non-negative number, rounded up.
template <std::integral T>
constexpr T divide_up(T dividend, T divisor) {
  return (dividend + divisor - 1) / divisor;
}

/// `part / whole` as a real number, and 0 for a part of nothing.
template <typename Part, typename Whole>
constexpr double ratio(Part part, Whole whole) {
  return whole == Whole{0} ? 0.0 : static_cast<double>(part) / static_cast<double>(whole);
}

/// The nearest whole number, and the even one on a tie. Unlike std::nearbyint, it is no library
/// call.
constexpr double round_to_even(double number) {
  constexpr double no_fraction_left = 0x1.8p52;
  const bool has_room = -0x1p51 < number && number < 0x1p51;
  return has_room ? (number + no_fraction_left) - no_fraction_left : number;
}

}  // namespace spikeloom
