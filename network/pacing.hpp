#pragma once

#include <optional>

namespace spikeloom {

/// How a workload's input follows the time of the outside world. Without either entry, a sample
/// comes as soon as the chip takes it.
struct Pacing {
  /// Samples arrive this far apart.
  std::optional<double> sample_period_s;
  /// A sample's steps start no sooner than this far apart.
  std::optional<double> step_s;

  bool is_paced() const { return sample_period_s || step_s; }
};

}  // namespace spikeloom
