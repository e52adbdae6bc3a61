#pragma once

#include "importers/lava/lava_file.hpp"
#include "network/network.hpp"

namespace spikeloom::lava {

/// What a .net file leaves to the program that runs it.
struct LavaReading {
  Population stimulus;
  double stimulus_unit = 1;
  Step steps = 1;  ///< Of a sample.
  Step delay = 0;  ///< From each layer to the next.
  /// Whether the input layer's weight and bias act on the input.
  bool transforms_input = false;
  std::int64_t spike_exp = 6;
};

struct LavaNetwork {
  Network network;
  PopulationId stimulus;
  PopulationId output;
};

/// A last layer whose threshold is out of reach sends the changes of its potential.
LavaNetwork build_lava_network(const StoredNetwork& stored, const LavaReading& reading);

}  // namespace spikeloom::lava
