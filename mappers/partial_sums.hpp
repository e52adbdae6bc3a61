#pragma once

#include "mappers/mapping.hpp"

namespace spikeloom {

/// A network in which no neuron has more inputs than a core has input lines.
struct SplitNetwork {
  /// The original's populations, with their numbers, and after them those of partial sums.
  Network network;
  EligibleCores homes;
  /// Whether a partial sum can need more than the 32 bits that a spike carries.
  bool rounds = false;
};

/// Nothing if every layer has an eligible core that can take its whole fan-in.
std::optional<SplitNetwork> split_fan_in(const MappingProblem& problem);

}  // namespace spikeloom
