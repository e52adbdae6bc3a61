#include "network/engine/fixed_point.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "base/arithmetic.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom {
namespace {

// A word also holds the sign and the flag, and keeps one bit spare for rounding.
constexpr int short_bits = 13;
constexpr int narrow_bits = 29;
constexpr int wide_bits = 61;
/// After the point, for weights that can take any value.
constexpr int any_bits = 256;

/// The most that a spike of value 1 can add through a synapse that learns.
double largest_learnt_weight(const Plasticity& plasticity) {
  // Varying devices and flipped bits can pass the rule's bounds.
  constexpr double margin = 16;
  const double held = plasticity.devices ? plasticity.devices->full_scale() : 0;
  return margin * std::max(plasticity.largest_magnitude(), held) * std::abs(plasticity.unit);
}

}  // namespace

int fraction_bits_of(float weight) {
  constexpr int digits = std::numeric_limits<float>::digits;
  constexpr int least_exponent = std::numeric_limits<float>::min_exponent - 1;
  constexpr std::uint32_t leading_one = 1U << (digits - 1);
  const auto bits = std::bit_cast<std::uint32_t>(std::abs(weight));
  const int exponent = std::max(static_cast<int>(bits / leading_one), 1) - 1 + least_exponent;
  return digits - 1 - exponent - std::countr_zero(bits | leading_one);
}

FixedPoint::FixedPoint(const Network& network, std::span<const Projection> inputs, double excess) {
  double largest_sum = 0;
  int exact_bits = 0;
  for (const Projection& input : inputs) {
    double largest_weight = 0;
    if (const Plasticity* plasticity = input.connectivity->plasticity()) {
      largest_weight = largest_learnt_weight(*plasticity);
      exact_bits = any_bits;
    } else if (input.connectivity->form() != InputForm::pushed) {
      continue;
    }
    for (const float weight : input.connectivity->weights()) {
      if (weight != 0) {
        largest_weight = std::max<double>(largest_weight, std::abs(weight));
        exact_bits = std::max(exact_bits, fraction_bits_of(weight));
      }
    }
    const auto peak = static_cast<double>(network[input.source].peak);
    largest_sum +=
        static_cast<double>(input.connectivity->largest_fan_in()) * largest_weight * peak;
    source_peak_ = std::max(source_peak_, peak * excess);
  }
  int integer_bits = 0;
  std::frexp(largest_sum * excess, &integer_bits);
  wide_ = integer_bits + exact_bits > narrow_bits;
  // The margin is for drivers that send a neuron more often in a step than their peak says.
  constexpr int margin_bits = 5;
  const bool is_short = excess == 1 && integer_bits + exact_bits + margin_bits <= short_bits;
  const int weight_bits = wide_ ? 64 : 32;
  sum_bits_ = is_short ? 16 : weight_bits;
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
          words[i] = 2 * static_cast<Word>(round_to_even(weights[i] * scale));
        }
      },
      encoded);
  return encoded;
}

}  // namespace spikeloom
