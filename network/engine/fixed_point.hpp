#pragma once

#include <cstdint>
#include <span>
#include <variant>
#include <vector>

#include "network/network.hpp"

namespace spikeloom {

/// Weights or sums in fixed point. The lowest bit is no part of the number: it is 0 in a weight,
/// and in a sum it says that a synapse has reached the neuron, even one of zero weight.
using FixedArray = std::variant<std::vector<std::int32_t>, std::vector<std::int64_t>>;

/// How many bits after the point it takes to write a non-zero weight exactly.
int fraction_bits_of(float weight);

/// The format in which one population sums its input. Integer addition does not depend on order,
/// so neither does the result on the mapping or on when packets arrive.
class FixedPoint {
 public:
  /// 32 bits if they hold every possible sum exactly. Otherwise 64, as finely as cannot overflow.
  /// The sources may send `excess` times their peak in a step.
  FixedPoint(const Network& network, std::span<const Projection> inputs, double excess = 1);

  bool is_wide() const { return wide_; }
  /// The width of a sum. It is that of a weight, unless 16 bits hold it with room to spare.
  int sum_bits() const { return sum_bits_; }
  /// The most that one source neuron can send in a step.
  double source_peak() const { return source_peak_; }
  /// The real value of one step of the number, above the flag bit.
  double unit() const;

  FixedArray zeros(std::size_t size) const;
  FixedArray encode(std::span<const float> weights) const;

 private:
  bool wide_ = false;
  int sum_bits_ = 32;
  double source_peak_ = 0;
  int fraction_bits_ = 0;
};

}  // namespace spikeloom
