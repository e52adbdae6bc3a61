#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "mappers/mapping.hpp"
#include "noc/settings.hpp"

namespace spikeloom {

/// Whether this process simulates a tile. An empty one stands for all tiles.
using TileFilter = std::function<bool(TileId)>;

/// Finds a neuron's group within its own slice.
class GroupTable {
 public:
  /// `groups` are of the neurons in `box`, by channel, row and column.
  GroupTable(const Box& box, std::span<const std::uint32_t> groups)
      : shape_{box.channels.size(), box.rows.size(), box.columns.size()},
        first_((box.channels.begin * shape_.rows + box.rows.begin) * shape_.columns +
               box.columns.begin),
        groups_(groups) {}

  std::uint32_t operator[](Coord at) const { return groups_[shape_.number(at) - first_]; }

 private:
  Shape shape_;
  std::int64_t first_;
  std::span<const std::uint32_t> groups_;
};

/// Where each neuron's spikes must go: to the tiles that hold its own targets, and to no others.
/// The neurons of a slice that have the same destinations form a group.
class Fanout {
 public:
  /// `slices` includes one on `host` for each stimulus. With `is_own`, it keeps only the neurons'
  /// groups of those tiles' slices, and of those only where there are several.
  Fanout(const Network& network, const Mapping& slices, TileId host,
         Delivery delivery = Delivery::targets, const TileFilter& is_own = {});

  /// The destinations of each group of a slice, in ascending order.
  const std::vector<std::vector<TileId>>& groups(SliceId slice) const { return groups_[slice]; }
  /// Each neuron's group within its own slice, by the neuron's number. Not with `is_own`.
  const std::vector<std::uint32_t>& group_of(PopulationId population) const {
    return group_of_[population];
  }
  GroupTable table_of(PopulationId population) const {
    return {kept_[population], group_of_[population]};
  }

 private:
  IndexedVector<PopulationId, Box> kept_;
  IndexedVector<SliceId, std::vector<std::vector<TileId>>> groups_;
  IndexedVector<PopulationId, std::vector<std::uint32_t>> group_of_;
};

}  // namespace spikeloom
