#pragma once

#include <vector>

#include "mappers/optimise/detail/layout.hpp"

namespace spikeloom::optimise {

/// The order in which a sample passes through the layers.
struct DataFlow {
  struct Input {
    PopulationId target;
    std::size_t index = 0;
    PopulationId source;
    /// Whether the target's evaluation waits for it. Otherwise it is for a later one.
    bool is_awaited = false;
    /// Whether another layer of the target's group has the same source, and so gets its packets.
    bool rides_along = false;
  };

  explicit DataFlow(const LayoutContext& context);

  std::vector<PopulationId> order;
  IndexedVector<PopulationId, std::vector<Input>> inputs;
  IndexedVector<PopulationId, std::vector<Input>> outputs;
  /// How often in a sample the host waits for all cores.
  double rounds = 1;
  /// How many of a sample's steps can be in different layers at once.
  double overlapping_steps = 1;
};

}  // namespace spikeloom::optimise
