#include "arch/noc_study/load_curve.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace spikeloom {
namespace {

/// Returns whether the mesh is saturated there.
bool add_point(LoadCurve& curve, double load, const NocResults& results) {
  if (curve.points.empty() && results.packets.empty()) {
    throw InputError({"--load"}, "at the first load, no packet was sent in the window",
                     "Raise --load or --cycles.");
  }
  if (curve.points.empty()) {
    curve.warnings = results.warnings;
  }
  const double latency = results.mean_latency();
  const double first = curve.points.empty() ? latency : curve.points.front().mean_latency;
  curve.points.push_back({load, results.offered_load, results.accepted_load, latency,
                          results.worst_latency(), results.packets.size(), results.flit_hops,
                          results.energy_j, latency > LoadCurve::saturated_latency_ratio * first});
  return curve.points.back().is_saturated;
}

/// Saturation is judged by the latency at the first load, so packets must hardly meet there.
std::pair<double, NocResults> find_light_load(const Chip& chip, SyntheticStudy study,
                                              Timing timing) {
  constexpr double lightening = 4;
  constexpr double most_rise = 1.25;
  constexpr std::size_t fewest_packets = 30;
  for (NocResults results = study_noc(chip, study, timing);;) {
    const double load = study.traffic.load;
    study.traffic.load /= lightening;
    NocResults lighter = study_noc(chip, study, timing);
    if (lighter.packets.size() < fewest_packets ||
        results.mean_latency() <= most_rise * lighter.mean_latency()) {
      return {load, std::move(results)};
    }
    results = std::move(lighter);
  }
}

}  // namespace

LoadCurve sweep_load(const Chip& chip, SyntheticStudy study, Timing timing) {
  constexpr int most_steps = 100;
  constexpr int halvings = 3;
  constexpr double rounding = 1e-9;
  const double wanted_step = study.traffic.load;
  const auto [step, first] = find_light_load(chip, study, timing);
  study.traffic.load = step;
  LoadCurve curve;
  bool is_saturated = add_point(curve, step, first);
  for (int steps = 2; !is_saturated && steps <= most_steps && steps * step < 1 + rounding;
       ++steps) {
    study.traffic.load = std::min(steps * step, 1.0);
    is_saturated = add_point(curve, study.traffic.load, study_noc(chip, study, timing));
  }
  if (step < wanted_step) {
    curve.warnings.push_back(fmt::format(
        "At a load of {:.4g} packets already wait for each other, so the steps are {:.4g}.",
        wanted_step, step));
  }
  if (!is_saturated) {
    curve.warnings.push_back(fmt::format(
        "Up to a load of {:.4g}, latency never reached three times that at the first. Raise --load "
        "for larger steps, unless this traffic can fill no link.",
        study.traffic.load));
    return curve;
  }
  double above = study.traffic.load;
  double below = above - step;
  for (int halving = 0; halving < halvings; ++halving) {
    study.traffic.load = std::midpoint(below, above);
    if (add_point(curve, study.traffic.load, study_noc(chip, study, timing))) {
      above = study.traffic.load;
    } else {
      below = study.traffic.load;
    }
  }
  curve.saturation_load = below;
  std::ranges::sort(curve.points, {}, &LoadCurve::Point::load);
  if (timing == Timing::fast) {
    curve.warnings.emplace_back(
        "Fast timing has no back-pressure, so it saturates too late; use --timing cycle.");
  }
  return curve;
}

}  // namespace spikeloom
