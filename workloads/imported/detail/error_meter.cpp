#include "workloads/imported/detail/error_meter.hpp"

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"

namespace spikeloom::graphs {

void ErrorMeter::add(const HostPart::Outputs& outputs, const HostPart::Outputs& exact) {
  by_output_.resize(exact.size());
  for (std::size_t output = 0; output < exact.size(); ++output) {
    Tally& tally = by_output_[output];
    for (std::size_t i = 0; i < exact[output].size(); ++i) {
      const double difference = std::abs(outputs[output][i] - exact[output][i]);
      tally.largest_difference = std::max(tally.largest_difference, difference);
      tally.largest_value = std::max(tally.largest_value, std::abs(exact[output][i]));
      ++tally.values;
      tally.unequal_values += difference > 0 ? 1 : 0;
    }
  }
}

double ErrorMeter::Tally::error() const {
  // Against an output that is always 0, any difference counts as the whole.
  return ratio(largest_difference, largest_value > 0 ? largest_value : largest_difference);
}

double ErrorMeter::error() const {
  double worst = 0;
  for (const Tally& tally : by_output_) {
    worst = std::max(worst, tally.error());
  }
  return worst;
}

}  // namespace spikeloom::graphs
