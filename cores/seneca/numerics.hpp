#pragma once

#include <span>
#include <vector>

#include "cores/kind/core_kind.hpp"
#include "cores/seneca/settings.hpp"

namespace spikeloom::seneca {

/// Weights as signed integers of `bits` times one scale. Those that already are stay as they are.
/// Otherwise the largest magnitude becomes the largest integer.
std::vector<float> round_weights(std::span<const float> weights, std::int64_t bits);

/// To the nearest number with eight significant bits, and to the even one on a tie.
double round_to_bf16(double number);

/// A signed integer of `bits`, with the finest binary point at which `range` still fits.
class IntegerFormat {
 public:
  IntegerFormat(std::int64_t bits, double range);
  /// What is beyond the format saturates.
  double round(double number) const;

 private:
  double largest_;
  double unit_;
};

/// Rounds a layer's weights now, and its parameters, sums and states whenever they are stored.
void round_to_formats(Layer& layer, const Settings& settings, const DeviceContext& context);

}  // namespace spikeloom::seneca
