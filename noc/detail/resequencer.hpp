#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "base/fifo.hpp"
#include "noc/payload.hpp"

namespace spikeloom {

/// The reorder buffers of the tiles' network interfaces, for meshes in which one packet can pass
/// another. Between two tiles, spikes may change places with each other, but nothing changes places
/// with a marker or other synchronisation. What arrives too early waits outside the routers.
class Resequencer {
 public:
  /// In the order in which each tile sends.
  void note_sent(const Message& message, const RouteTable& routes);
  /// Adds to `due` what the tile may now be handed, in order.
  void arrive(Payload payload, TileId tile, Fifo<Payload>& due);

 private:
  struct Awaited {
    std::uint64_t serial = 0;
    bool is_sync = false;
    Payload arrived{};
  };

  static std::uint64_t key_of(TileId sender, TileId tile) {
    return std::uint64_t{sender.value()} << 32 | tile.value();
  }

  /// By the two tiles. A pair without any has no entry.
  std::unordered_map<std::uint64_t, std::vector<Awaited>> awaited_;
};

}  // namespace spikeloom
