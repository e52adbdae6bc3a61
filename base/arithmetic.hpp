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

}  // namespace spikeloom
