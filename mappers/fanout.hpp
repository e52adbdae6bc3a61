#pragma once

#include <cstdint>
#include <vector>

#include "mappers/mapping.hpp"
#include "noc/settings.hpp"

namespace spikeloom {

/// Where each neuron's spikes must go: to the tiles that hold its own targets, and to no others.
/// The neurons of a slice that have the same destinations form a group.
class Fanout {
 public:
  /// `slices` includes one on `host` for each stimulus.
  Fanout(const Network& network, const Mapping& slices, TileId host,
         Delivery delivery = Delivery::targets);

  /// The destinations of each group of a slice, in ascending order.
  const std::vector<std::vector<TileId>>& groups(SliceId slice) const { return groups_[slice]; }
  /// Each neuron's group within its own slice, by the neuron's number.
  const std::vector<std::uint32_t>& group_of(PopulationId population) const {
    return group_of_[population];
  }

 private:
  IndexedVector<SliceId, std::vector<std::vector<TileId>>> groups_;
  IndexedVector<PopulationId, std::vector<std::uint32_t>> group_of_;
};

}  // namespace spikeloom
