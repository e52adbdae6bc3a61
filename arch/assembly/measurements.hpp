#pragma once

#include <map>
#include "arch/description/chip.hpp"
#include "arch/results.hpp"
#include "base/bytes.hpp"
#include "cores/tile/tile.hpp"
#include "noc/traffic.hpp"

namespace spikeloom {

/// What the modules of one process have counted, in whole ticks, so that those of several add up
/// exactly.
struct Measurements {
  struct OfTile {
    TileId id;
    TileStatistics statistics;
  };

  std::vector<OfTile> tiles;
  std::vector<Fault> faults;
  std::vector<TrafficSize> spike_traffic;  ///< By layer.
  MeshTraffic mesh;
  // Of the busiest chip.
  Ticks shared_memory_busy = 0;
  Ticks storage_busy = 0;
  std::vector<std::uint32_t> value_masks;  ///< By layer.

  void pack(Bytes& bytes) const;
  void absorb(Bytes& bytes);

  /// `results` must have its duration.
  void describe(const Chip& chip, double ticks_per_second, HardwareResults& results) const;
};

}  // namespace spikeloom
