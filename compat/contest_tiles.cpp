#include "compat/contest_tiles.hpp"

#include <map>

namespace spikeloom {

void Answers::add(std::span<const std::uint32_t> more, std::size_t first, bool are_keys) {
  Reply reply{std::move(words), are_keys};
  reply.add(more, first);
  words = std::move(reply.words);
}

ContestContext::ContestContext(const KWinners& held, const Mapping& mapping,
                               RouteTable& route_table)
    : contest(held), routes(route_table), parts_per_neuron(ratio(mapping.size(), held.neurons())) {
  std::map<std::int64_t, TileId> by_start;
  for (const Placement& slice : mapping) {
    by_start[slice.neurons.bounds().channels.begin] = slice.tile;
  }
  for (const auto& [start, tile] : by_start) {
    starts.push_back(start);
    owners.push_back(tile);
  }
  starts.push_back(held.neurons());
}

}  // namespace spikeloom
