#pragma once

#include <memory>
#include "base/random.hpp"
#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

struct RandomWiring {
  /// That any one source reaches any one target.
  double probability = 0;
  RandomStream random{0, ""};
  /// Whether a neuron may reach the one with its own number.
  bool allows_self = true;
};

/// Synapses that are drawn again from the seed whenever they are needed, so that none is stored.
/// Each takes one of `weights`, with equal chances.
std::shared_ptr<const Connectivity> make_random(Shape source, Shape target,
                                                const RandomWiring& wiring,
                                                std::vector<float> weights);

}  // namespace spikeloom
