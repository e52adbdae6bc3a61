// A mapper counts its effort in operations and never in time, so that a seed gives one mapping. An
// operation stands for about a nanosecond of the host's time.
#pragma once

#include <algorithm>
#include <cstddef>

#include "network/network.hpp"

namespace spikeloom::effort {

// What the parts of a run take. These are fitted to the shipped workloads.
inline constexpr double synapse = 0.6;
inline constexpr double listed_synapse = 3;
inline constexpr double update = 8;
inline constexpr double spike = 30;
inline constexpr double step = 1'000;
inline constexpr double message = 260;
inline constexpr double single_packet = 600;
// What it takes to set one up.
inline constexpr double neuron = 25;
inline constexpr double weight = 4;
inline constexpr double slice = 50'000;

/// To find every neuron's destinations once. Counters need none.
inline double of_neurons(const Network& network) {
  double operations = 0;
  for (const Population& population : network.populations()) {
    operations += static_cast<double>(population.shape.size()) * (population.contest ? 1 : neuron);
  }
  return operations;
}

/// To list the sources of a slice that holds a `share` of its layer, where no rule gives them.
/// Pulled couplings have theirs ready.
inline double of_listing_sources(const Network& network, PopulationId layer, double share) {
  constexpr double drawing = 120;
  constexpr double sorting = 100;
  double operations = 0;
  for (const Projection& input : network.inputs_of(layer)) {
    const Connectivity& synapses = *input.connectivity;
    if (synapses.name() == "random") {
      operations += drawing * static_cast<double>(synapses.source_shape().size());
    } else if (synapses.name() == "sparse" && !synapses.is_pulled()) {
      operations += sorting * share * static_cast<double>(synapses.weights().size());
    }
  }
  return operations;
}

/// What `mapping.effort` allows. It grows only where both the chip and the network are large.
inline double allowed(double factor, const Network& network, std::size_t cores) {
  constexpr double usual_cores = 1'024;
  constexpr double usual_neurons = 500'000;
  double neurons = 0;
  for (const Population& population : network.populations()) {
    neurons += static_cast<double>(population.shape.size());
  }
  const double size = std::min(static_cast<double>(cores) / usual_cores, neurons / usual_neurons);
  return factor * 6e8 * std::max(size, 1.0);
}

/// The share of that which may go to measuring activity.
inline constexpr double measuring_share = 0.2;

}  // namespace spikeloom::effort
