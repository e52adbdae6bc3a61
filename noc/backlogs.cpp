#include "noc/backlogs.hpp"

#include <algorithm>

namespace spikeloom {

Backlogs::Backlogs(const Topology& topology, const NocSettings& settings)
    : topology_(topology),
      settings_(settings),
      extent_{topology.width() / topology.cluster().width,
              topology.height() / topology.cluster().height},
      occupancy_(settings.link_occupancy(settings.packet.event_flits())),
      links_(topology.links()) {
  for (const TileId tile : IndexRange<TileId>(topology.tiles())) {
    routers_.push_back(topology.router_of(tile));
  }
}

std::size_t Backlogs::place_of(Position from, Direction direction) const {
  const bool is_along_x = direction == Direction::plus_x || direction == Direction::minus_x;
  const int within = is_along_x ? from.y * extent_.x + from.x : from.x * extent_.y + from.y;
  return static_cast<std::size_t>(direction) * extent_.x * extent_.y + within;
}

inline Cycles Backlogs::join(std::size_t first, int count, Cycles time) {
  const Cycles occupancy = occupancy_;
  Cycles latest = time;
  for (Link& link : std::span(links_).subspan(first, count)) {
    const Cycles start = std::max(link.busy_until, time);
    latest = std::max(latest, start);
    link = {start + occupancy, link.packets + 1};
  }
  return latest;
}

Cycles Backlogs::carry(TileId source, TileId destination, Departure departure, Hops& hops) {
  const Position from = routers_[source.value()];
  const Position to = routers_[destination.value()];
  const int across = std::abs(to.x - from.x);
  const int down = std::abs(to.y - from.y);
  const std::size_t row = to.x > from.x ? place_of(from, Direction::plus_x)
                                        : place_of({to.x + 1, from.y}, Direction::minus_x);
  const std::size_t column = to.y > from.y ? place_of({to.x, from.y}, Direction::plus_y)
                                           : place_of({to.x, to.y + 1}, Direction::minus_y);
  const Cycles time = departure.burst;
  const Cycles start =
      std::max({departure.packet, join(topology_.injection(source).value(), 1, time),
                join(row, across, time), join(column, down, time),
                join(topology_.ejection(destination).value(), 1, time)});
  hops = {hops.along_x + across, hops.along_y + down};
  return start + settings_.injection_cycles() + (across + down + 1) * settings_.hop_cycles() +
         settings_.packet.event_flits() - 1;
}

void Backlogs::add_flits(IndexedVector<LinkId, std::uint64_t>& flits_by_link) const {
  for (const LinkId link : flits_by_link.ids()) {
    const auto direction = static_cast<Direction>(link.value() % directions);
    const std::size_t place =
        topology_.is_hop(link) ? place_of(topology_.router_before(link), direction) : link.value();
    flits_by_link[link] += links_[place].packets * settings_.packet.event_flits();
  }
}

}  // namespace spikeloom
