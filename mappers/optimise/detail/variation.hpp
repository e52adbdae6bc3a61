#pragma once

#include <Eigen/Core>
#include <vector>

#include "mappers/activity.hpp"

namespace spikeloom::optimise {

/// A figure for each of some measured samples. A sample lasts as long as its slowest core, and that
/// is not always the same one, so the mean sample alone would flatter fine cuts.
using BySample = Eigen::Array<float, 32, 1>;

/// Where in each layer the spikes of those samples lie.
class Variation {
 public:
  /// The run's first samples are among them, up to so many. The rest are spread evenly.
  static constexpr std::size_t first_samples = 12;

  /// The network must outlive it.
  Variation(const Network& network, const NetworkActivity& activity);

  /// The spikes at a box's rows and columns.
  BySample spikes_around(PopulationId layer, const Box& box) const;
  /// The same over their mean.
  BySample against_mean(PopulationId layer, const Box& box) const;

  /// Whether the run's first samples have enough spikes to stand for it.
  bool are_telling(std::size_t samples) const;

  /// Over the whole run.
  double mean(const BySample& figures) const { return (figures * weights_).sum(); }
  /// Over the run's first samples, as `Trial` has it for energy and for time.
  static double plain_mean(const BySample& figures, std::size_t samples);
  double mean_if_typical(const BySample& figures, std::size_t samples) const;

 private:
  const Network& network_;
  BySample weights_ = BySample::Zero();
  /// For each layer, a summed-area table. It has one place if the positions were not told apart.
  IndexedVector<PopulationId, std::vector<BySample>> summed_;
};

}  // namespace spikeloom::optimise
