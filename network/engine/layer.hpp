#pragma once

#include <vector>

#include "network/engine/fixed_point.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// A population with its inputs: all that a slice is made from. A chip with limited numbers changes
/// its own copy, and leaves the network alone.
struct Layer {
  Layer(const Network& network, PopulationId of)
      : id(of), population(network[of]), inputs(network.inputs_of(of)), format(network, inputs) {}

  PopulationId id;
  Population population;
  std::vector<Projection> inputs;
  FixedPoint format;
  /// What its cores do to a plastic weight when they store it. Empty if they keep it exactly.
  WeightFilter on_weight_store;
};

}  // namespace spikeloom
