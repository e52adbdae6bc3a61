#pragma once

#include <vector>

#include "network/driver.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// How busy one population is in one sample.
struct LayerActivity {
  /// Spikes of each neuron, on average.
  double rate = 0;
  /// The same neuron by neuron. Empty if they are taken to be alike.
  std::vector<float> rates;
  /// The steps in which it fires.
  double steps = 1;

  double spikes_of(Range neurons) const;
};

using NetworkActivity = IndexedVector<PopulationId, LayerActivity>;

/// From the network's structure alone.
NetworkActivity estimate_activity(const Network& network);

/// From a hardware-free run of the driver's first samples.
NetworkActivity measure_activity(const Network& network, Driver& driver, std::uint64_t samples);

/// The largest magnitude that each population sends, in a hardware-free run of all the samples.
IndexedVector<PopulationId, std::int64_t> measure_peaks(const Network& network, Driver& driver,
                                                        std::uint64_t seed);

}  // namespace spikeloom
