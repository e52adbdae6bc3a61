#include "noc/topology.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace spikeloom {

int distance(Position from, Position to) {
  return std::abs(from.x - to.x) + std::abs(from.y - to.y);
}

std::uint64_t z_order(Position position) {
  std::uint64_t key = 0;
  for (int bit = 30; bit >= 0; --bit) {
    key = key << 2 | (position.y >> bit & 1) << 1 | (position.x >> bit & 1);
  }
  return key;
}

std::string describe(Position position) {
  return fmt::format("({}, {})", position.x, position.y);
}

Position neighbour(Position position, Direction direction) {
  constexpr std::array<Position, directions> offsets = {{{1, 0}, {-1, 0}, {0, 1}, {0, -1}}};
  const Position offset = offsets[static_cast<std::size_t>(direction)];
  return {position.x + offset.x, position.y + offset.y};
}

Direction direction_towards(Position from, Position to) {
  if (to.x != from.x) {
    return to.x > from.x ? Direction::plus_x : Direction::minus_x;
  }
  return to.y > from.y ? Direction::plus_y : Direction::minus_y;
}

Position Topology::position(TileId tile) const {
  const auto number = static_cast<int>(tile.value());
  return tile == host() ? host_ : Position{number % width_, number / width_};
}

Position Topology::router_position(std::size_t router) const {
  const auto number = static_cast<int>(router);
  return {number % router_columns(), number / router_columns()};
}

Position Topology::router_of(TileId tile) const {
  const Position at = position(tile);
  return cluster_.cores() == 1 ? at : Position{at.x / cluster_.width, at.y / cluster_.height};
}

Position Topology::last_router_on_chip(Position from, Position to) const {
  if (chip_count() == 1) {
    return to;
  }
  const auto nearest = [](int own, int wanted, int each) {
    return std::clamp(wanted, own - own % each, own - own % each + each - 1);
  };
  const int x = nearest(from.x, to.x, routers_per_chip().x);
  return {x, x == to.x ? nearest(from.y, to.y, routers_per_chip().y) : from.y};
}

std::size_t Topology::chip_at(Position router) const {
  const Position each = routers_per_chip();
  return router.y / each.y * chips_.x + router.x / each.x;
}

bool Topology::joins_chips(LinkId link) const {
  return chip_count() > 1 && is_hop(link) &&
         chip_at(router_before(link)) != chip_at(router_after(link));
}

std::vector<TileId> Topology::tiles_on(Position router) const {
  std::vector<TileId> tiles;
  tiles.reserve(cluster_.cores() + 1);
  for (int slot = 0; slot < cluster_.cores(); ++slot) {
    tiles.push_back(core_at({router.x * cluster_.width + slot % cluster_.width,
                             router.y * cluster_.height + slot / cluster_.width}));
  }
  if (router == router_of(host())) {
    tiles.push_back(host());
  }
  return tiles;
}

std::size_t Topology::slot_of(TileId tile) const {
  if (tile == host()) {
    return cluster_.cores();
  }
  if (cluster_.cores() == 1) {
    return 0;  // Spares the routers four divisions for each packet.
  }
  const Position at = position(tile);
  return at.y % cluster_.height * cluster_.width + at.x % cluster_.width;
}

std::string Topology::name(TileId tile) const {
  return tile == host() ? "host" : "core " + describe(position(tile));
}

Position Topology::router_before(LinkId link) const {
  return is_hop(link) ? router_position(link.value() / directions) : router_of(tile_of(link));
}

Position Topology::router_after(LinkId link) const {
  const Position before = router_before(link);
  return is_hop(link) ? neighbour(before, static_cast<Direction>(link.value() % directions))
                      : before;
}

std::string Topology::name_of_start(LinkId link) const {
  const bool leaves_router = is_hop(link) || is_ejection(link);
  return leaves_router ? "router " + describe(router_before(link)) : name(tile_of(link));
}

std::string Topology::name_of_end(LinkId link) const {
  return is_ejection(link) ? name(tile_of(link)) : "router " + describe(router_after(link));
}

}  // namespace spikeloom
