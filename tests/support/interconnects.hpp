#pragma once

#include <string>
#include <vector>

#include "noc/topology.hpp"

namespace spikeloom::test {

/// Every shipped topology with every rule that it takes, with the fewest virtual channels and with
/// more. Each is a setting of the chip.
inline const std::vector<std::string> interconnects{
    "chip.noc={topology: mesh}",
    "chip.noc={virtual_channels: 3}",
    "chip.noc={routing: xy-yx}",
    "chip.noc={routing: xy-yx, virtual_channels: 3}",
    "chip.noc={routing: adaptive}",
    "chip.noc={routing: adaptive, virtual_channels: 4}",
    "chip.noc={topology: torus}",
    "chip.noc={topology: torus, virtual_channels: 3}",
    "chip.noc={topology: torus, routing: xy-yx}",
    "chip.noc={topology: tree}",
    "chip.noc={topology: tree, virtual_channels: 2, tree: {branching: [4, 3]}}"};

/// The cores and the host.
inline std::vector<TileId> tiles_of(const Topology& topology) {
  std::vector<TileId> tiles;
  for (const TileId tile : IndexRange<TileId>(topology.tiles())) {
    tiles.push_back(tile);
  }
  return tiles;
}

}  // namespace spikeloom::test
