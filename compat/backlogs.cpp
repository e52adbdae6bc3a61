#include "compat/backlogs.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <utility>

namespace spikeloom {

namespace {

constexpr int width = 4;
using Times = std::int32_t __attribute__((vector_size(width * sizeof(std::int32_t))));

Times later(Times first, Times second) {
  return first > second ? first : second;
}

}  // namespace

Backlogs::Backlogs(const Topology& topology, const NocSettings& settings)
    : topology_(topology),
      settings_(settings),
      extent_{topology.width() / topology.cluster().width,
              topology.height() / topology.cluster().height},
      occupancy_(static_cast<std::int32_t>(settings.link_occupancy(settings.packet.event_flits()))),
      busy_until_(topology.links() + width),
      more_packets_(topology.links() + 1) {
  for (const TileId tile : IndexRange<TileId>(topology.tiles())) {
    routers_.push_back(topology.router_of(tile));
  }
}

std::size_t Backlogs::place_of(Position from, Direction direction) const {
  const bool is_along_x = direction == Direction::plus_x || direction == Direction::minus_x;
  const int within = is_along_x ? from.y * extent_.x + from.x : from.x * extent_.y + from.y;
  return static_cast<std::size_t>(direction) * extent_.x * extent_.y + within;
}

inline std::int32_t Backlogs::join(std::size_t first, int count, std::int32_t time) {
  ++more_packets_[first];
  --more_packets_[first + count];
  Times latest{};
  for (int done = 0; done < count; done += width) {
    Times busy;
    std::memcpy(&busy, &busy_until_[first + done], sizeof busy);
    const Times is_on_way = Times{0, 1, 2, 3} < count - done;
    const Times start = later(busy, Times{} + time);
    latest = later(latest, start & is_on_way);
    busy = is_on_way != 0 ? start + occupancy_ : busy;
    std::memcpy(&busy_until_[first + done], &busy, sizeof busy);
  }
  return std::max({latest[0], latest[1], latest[2], latest[3]});
}

void Backlogs::move_origin(Cycles time) {
  const Cycles passed = time - std::exchange(origin_, time);
  for (std::int32_t& busy : busy_until_) {
    busy = std::cmp_greater(busy, passed) ? static_cast<std::int32_t>(busy - passed) : 0;
  }
}

Backlogs::Leg Backlogs::carry(LinkId first, TileId destination, Departure departure, Hops& hops) {
  const bool is_injected = !topology_.is_hop(first);
  const Position from =
      is_injected ? routers_[topology_.tile_of(first).value()] : topology_.router_after(first);
  const Position goal = routers_[destination.value()];
  const Position to = topology_.last_router_on_chip(from, goal);

  const int across = std::abs(to.x - from.x);
  const int down = std::abs(to.y - from.y);
  const std::size_t row = to.x > from.x ? place_of(from, Direction::plus_x)
                                        : place_of({to.x + 1, from.y}, Direction::minus_x);
  const std::size_t column = to.y > from.y ? place_of({to.x, from.y}, Direction::plus_y)
                                           : place_of({to.x, to.y + 1}, Direction::minus_y);
  if (departure.burst - origin_ > 1 << 24) {
    move_origin(departure.burst);
  }
  const auto time = static_cast<std::int32_t>(departure.burst - origin_);
  const LinkId last =
      to == goal ? topology_.ejection(destination) : topology_.hop(to, direction_towards(to, goal));
  const std::int32_t free =
      std::max({join(first.value(), is_injected ? 1 : 0, time), join(row, across, time),
                join(column, down, time), join(last.value(), to == goal ? 1 : 0, time)});

  if (free > 1 << 30) {
    throw std::overflow_error("a link's backlog has outgrown a billion cycles");
  }
  const Cycles start = std::max(departure.packet, origin_ + free);

  hops = {hops.along_x + across, hops.along_y + down, hops.between_chips + (to == goal ? 0 : 1)};
  if (to != goal) {
    const std::size_t place = place_of(to, direction_towards(to, goal));
    ++more_packets_[place];
    --more_packets_[place + 1];
  }
  const Cycles entering = is_injected ? settings_.injection_cycles() : 0;
  return {last, start + entering + (across + down + 1) * settings_.hop_cycles() +
                    settings_.packet.event_flits() - 1};
}

void Backlogs::add_flits(IndexedVector<LinkId, std::uint64_t>& flits_by_link) const {
  std::vector<std::int64_t> packets(more_packets_.size());
  std::partial_sum(more_packets_.begin(), more_packets_.end(), packets.begin());
  for (const LinkId link : flits_by_link.ids()) {
    const auto direction = static_cast<Direction>(link.value() % directions);
    const std::size_t place =
        topology_.is_hop(link) ? place_of(topology_.router_before(link), direction) : link.value();
    flits_by_link[link] += packets[place] * settings_.packet.event_flits();
  }
}

}  // namespace spikeloom
