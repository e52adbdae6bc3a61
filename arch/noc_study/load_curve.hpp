#pragma once

#include <optional>
#include <string>
#include <vector>

#include "arch/noc_study/noc_study.hpp"

namespace spikeloom {

/// Mean latency against load. The mesh counts as saturated at three times the first latency.
struct LoadCurve {
  static constexpr double saturated_latency_ratio = 3;

  struct Point {
    double load = 0;  ///< As it was asked for.
    double offered_load = 0;
    double accepted_load = 0;
    double mean_latency = 0;
    Cycles worst_latency = 0;
    std::size_t packets = 0;
    std::uint64_t flit_hops = 0;
    double energy_j = 0;
    bool is_saturated = false;
  };

  std::vector<Point> points;  ///< By rising load.
  /// The highest load that was not saturated, if some other was.
  std::optional<double> saturation_load;
  std::vector<std::string> warnings;
};

/// Raises the load in steps of the study's own until the mesh saturates, and then halves the last
/// step a few times.
LoadCurve sweep_load(const Chip& chip, SyntheticStudy study, Timing timing);

}  // namespace spikeloom
