#include "cores/contest/context.hpp"

#include <map>

namespace spikeloom {

void Answers::add(std::span<const std::uint32_t> more, std::size_t first, bool are_keys) {
  for (const std::uint32_t word : more) {
    if (first >= words.size() || (are_keys && first > 0)) {
      words.push_back(word);
    } else {
      words[first] += word;
    }
    ++first;
  }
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
