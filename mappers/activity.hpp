#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "network/driver.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// What one population did in one measured sample.
struct SampleActivity {
  /// At each row and column. A very large layer has only their total. Copies share it.
  std::shared_ptr<const std::vector<float>> spikes;
  /// The share of the run that the sample stands for.
  double weight = 0;
};

/// How busy one population is in one sample.
struct LayerActivity {
  /// A neuron that was silent in a short run may not stay so. Hence this share of the measured
  /// spikes is spread evenly over the layer.
  static constexpr double doubt = 0.15;

  /// Spikes of each neuron, on average.
  double rate = 0;
  /// The same neuron by neuron. Empty if they are taken to be alike.
  std::vector<float> rates;
  /// The steps in which it fires.
  double steps = 1;
  /// The mean of those, counted from the sample's first step.
  double phase = 0;
  // Unset unless they are measured.
  std::optional<double> synaptic_ops{};
  std::optional<double> updates{};
  std::vector<SampleActivity> samples{};

  double spikes_of(Range neurons) const;
};

using NetworkActivity = IndexedVector<PopulationId, LayerActivity>;

/// From the network's structure alone.
NetworkActivity estimate_activity(const Network& network);

/// From a hardware-free run of the driver's first samples.
NetworkActivity measure_activity(const Network& network, Driver& driver, std::uint64_t samples);

struct MeasuredActivity {
  NetworkActivity layers;
  /// The step at which each measured sample has ended. A long first one may have been cut short.
  std::vector<Step> sample_ends;
};

/// The same, but it stops early once it has taken `most_operations`, as `effort` counts them. If
/// one step is expected to take more than that, or if no spike reaches a synapse, it estimates the
/// activity.
MeasuredActivity measure_activity_within(double most_operations, const Network& network,
                                         Driver& driver, std::uint64_t samples, std::uint64_t seed);

/// The weight of the first sample in the mean of a run of `all`, of which `seen` are known. It is
/// often unlike the others, as a video's first frame is, so it stands only for itself.
inline double weight_of_first_sample(std::uint64_t seen, std::uint64_t all) {
  return seen > 1 ? 1 / static_cast<double>(all) : 1;
}

/// The largest magnitude that each population sends, in a hardware-free run of all the samples.
IndexedVector<PopulationId, std::int64_t> measure_peaks(const Network& network, Driver& driver,
                                                        std::uint64_t seed);

}  // namespace spikeloom
