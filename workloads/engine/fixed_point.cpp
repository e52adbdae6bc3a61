#include "workloads/engine/fixed_point.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

namespace spikeloom {
namespace {

// A word also holds the sign and the flag, and keeps one bit spare for rounding.
constexpr int narrow_bits = 29;
constexpr int wide_bits = 61;

/// How many bits after the point it takes to write a non-zero weight exactly.
int fraction_bits_of(float weight) {
  constexpr int digits = std::numeric_limits<float>::digits;
  int exponent = 0;
  const auto mantissa =
      static_cast<std::uint32_t>(std::frexp(std::abs(weight), &exponent) * (1 << digits));
  return digits - exponent - std::countr_zero(mantissa);
}

}  // namespace

FixedPoint::FixedPoint(const Network& network, PopulationId population) {
  double largest_sum = 0;
  int exact_bits = 0;
  for (const Projection& input : network.inputs_of(population)) {
    float largest_weight = 0;
    for (const float weight : input.connectivity->weights()) {
      if (weight != 0) {
        largest_weight = std::max(largest_weight, std::abs(weight));
        exact_bits = std::max(exact_bits, fraction_bits_of(weight));
      }
    }
    largest_sum += static_cast<double>(input.connectivity->largest_fan_in()) * largest_weight *
                   static_cast<double>(network[input.source].peak);
  }
  int integer_bits = 0;
  std::frexp(largest_sum, &integer_bits);
  wide_ = integer_bits + exact_bits > narrow_bits;
  fraction_bits_ = std::min(exact_bits, wide_bits - integer_bits);
}

double FixedPoint::unit() const {
  return std::ldexp(1.0, -fraction_bits_);
}

FixedArray FixedPoint::zeros(std::size_t size) const {
  if (wide_) {
    return std::vector<std::int64_t>(size);
  }
  return std::vector<std::int32_t>(size);
}

FixedArray FixedPoint::encode(std::span<const float> weights) const {
  const double scale = 1 / unit();
  FixedArray encoded = zeros(weights.size());
  std::visit(
      [&]<typename Word>(std::vector<Word>& words) {
        for (std::size_t i = 0; i < words.size(); ++i) {
          words[i] = static_cast<Word>(2 * std::llround(weights[i] * scale));
        }
      },
      encoded);
  return encoded;
}

}  // namespace spikeloom
