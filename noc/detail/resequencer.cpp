#include "noc/detail/resequencer.hpp"

#include <algorithm>

namespace spikeloom {

void Resequencer::note_sent(const Message& message, const RouteTable& routes) {
  for (const LinkId link : routes[message.route].last_links) {
    awaited_[key_of(message.sender, routes.topology().tile_of(link))].push_back(
        {message.serial, message.is_sync()});
  }
}

void Resequencer::arrive(Payload payload, TileId tile, Fifo<Payload>& due) {
  const auto pair = awaited_.find(key_of(payload->sender, tile));
  std::vector<Awaited>& awaited = pair->second;
  const auto own = std::ranges::find(awaited, payload->serial, &Awaited::serial);
  own->arrived = std::move(payload);

  for (auto next = awaited.begin(); next != awaited.end();) {
    const bool is_in_turn = !next->is_sync || next == awaited.begin();
    if (next->arrived && is_in_turn) {
      due.push(std::move(next->arrived));
      next = awaited.erase(next);
    } else if (next->is_sync) {
      break;
    } else {
      ++next;
    }
  }
  if (awaited.empty()) {
    awaited_.erase(pair);
  }
}

}  // namespace spikeloom
