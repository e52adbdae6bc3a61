#pragma once

#include <span>
#include <vector>

#include "network/connectivity/connectivity.hpp"
#include "noc/packet_format.hpp"

namespace spikeloom {

/// Lists the first spike of each group: up to `most` spikes in a row, from one packet, with all
/// their targets in common. A core loads and stores those targets' sums once for the group.
inline void list_group_leaders(std::span<const Spike> spikes, const Packetiser& packetiser,
                               SharedTargets shared, std::size_t most,
                               std::vector<Spike>& leaders) {
  leaders.clear();
  while (!spikes.empty()) {
    const std::span<const Spike> packet = packetiser.first_packet(spikes);
    std::size_t room = 0;
    for (const Spike& spike : packet) {
      const bool joins =
          room > 0 && shared != SharedTargets::none &&
          (shared == SharedTargets::all || same_position(leaders.back().at, spike.at));
      if (!joins) {
        leaders.push_back(spike);
        room = most;
      }
      --room;
    }
    spikes = spikes.subspan(packet.size());
  }
}

}  // namespace spikeloom
