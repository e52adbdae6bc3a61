#pragma once

#include <cstdint>

namespace spikeloom::growth {

/// A neuron sends P+ - 1/2 in multiples of this.
inline constexpr double value_unit = 0x1p-31;
inline constexpr std::int64_t value_peak = std::int64_t{1} << 30;

/// The constants of the update. docs/workloads.md has it in full.
struct Constants {
  double k = 1100;
  double lambda = 0.8;
  double epsilon = 0.001;
  double w = 10;
};

}  // namespace spikeloom::growth
