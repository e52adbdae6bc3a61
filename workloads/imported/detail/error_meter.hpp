#pragma once

#include <cstdint>
#include <vector>

#include "importers/onnx/detail/host_part.hpp"

namespace spikeloom::graphs {

/// Compares outputs with the exact network's.
class ErrorMeter {
 public:
  /// Of one output, over all samples.
  struct Tally {
    double largest_difference = 0;
    double largest_value = 0;
    std::int64_t values = 0;
    std::int64_t unequal_values = 0;

    /// The largest difference, over the largest exact value.
    double error() const;
  };

  void add(const HostPart::Outputs& outputs, const HostPart::Outputs& exact);
  /// That of the output where it is worst.
  double error() const;
  const std::vector<Tally>& by_output() const { return by_output_; }

 private:
  std::vector<Tally> by_output_;
};

}  // namespace spikeloom::graphs
