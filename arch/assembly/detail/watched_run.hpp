#pragma once

#include <map>
#include <memory>

#include "arch/assembly/assembly.hpp"

namespace spikeloom {

/// The parts of an assembly that are watched. Its recording must have a timeline.
struct WatchedChip {
  const Chip& chip;
  const RunContext& context;
  const std::map<TileId, std::unique_ptr<Tile>>& tiles;
  const HostTile& host;
  const Mesh& mesh;
};

/// Runs the kernel to its end, in short intervals between which `watcher` may look.
void run_watched(const WatchedChip& watched, Watcher& watcher);

}  // namespace spikeloom
