#include "noc/topology.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <typeinfo>

#include "noc/topologies/mesh_graph.hpp"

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

Topology::Topology(int width, int height, Position host, Cluster cluster, Position chips)
    : width_(width), height_(height), host_(host), cluster_(cluster), chips_(chips) {
  auto mesh = std::make_shared<MeshGraph>();
  mesh->lay_out({{router_columns(), height / cluster.height}});
  connect(std::move(mesh), 1);
}

void Topology::connect(std::shared_ptr<const RouterGraph> graph, int virtual_channels) {
  graph_ = std::move(graph);
  virtual_channels_ = virtual_channels;
  const RouterGraph& joined = *graph_;
  is_mesh_ = typeid(joined) == typeid(MeshGraph);
  routers_ = joined.routers();
  ports_ = 1;
  for (std::size_t router = 0; router < routers_; ++router) {
    ports_ = std::max(ports_, joined.ports(router));
  }
}

void Topology::set_faults(std::vector<MeshFault> faults) {
  faults_ = std::move(faults);
  std::ranges::stable_sort(faults_, {}, &MeshFault::from);
}

bool Topology::is_plain_mesh() const {
  return is_mesh_ && graph_->rule().variants == 1 && faults_.empty();
}

int Topology::hops_in_graph(Position from, Position to) const {
  return graph_->hops(from, to);
}

int Topology::core_distance(Position from, Position to) const {
  return is_mesh_ ? distance(from, to)
                  : graph_->hops(router_of(core_at(from)), router_of(core_at(to)));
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
  if (router.y >= graph_->grid().y) {
    return tiles;
  }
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

std::size_t Topology::start_of(LinkId link) const {
  return is_hop(link) ? link.value() / ports_ : router_number(tile_of(link));
}

std::size_t Topology::end_of(LinkId link) const {
  const std::size_t start = start_of(link);
  if (!is_hop(link)) {
    return start;
  }
  const std::size_t port = link.value() % ports_;
  const auto far_end = port < graph_->ports(start) ? graph_->link(start, port) : std::nullopt;
  return far_end ? far_end->router : start;
}

Position Topology::router_before(LinkId link) const {
  return router_position(start_of(link));
}

Position Topology::router_after(LinkId link) const {
  return router_position(end_of(link));
}

Hops Topology::hops_of(LinkId link) const {
  const auto far_end =
      is_hop(link) ? graph_->link(start_of(link), link.value() % ports_) : std::nullopt;
  if (!far_end) {
    return {};
  }
  if (joins_chips(link)) {
    return {.between_chips = 1};
  }
  const Position from = router_before(link);
  const Position to = router_position(far_end->router);
  const bool is_along_y = from.x == to.x && std::max(from.y, to.y) < graph_->grid().y;
  return {.along_x = is_along_y ? 0U : 1U,
          .along_y = is_along_y ? 1U : 0U,
          .extra_length = static_cast<std::uint64_t>(far_end->length - 1)};
}

std::string Topology::name_of_start(LinkId link) const {
  const bool leaves_router = is_hop(link) || is_ejection(link);
  return leaves_router ? "router " + graph_->name(start_of(link)) : name(tile_of(link));
}

std::string Topology::name_of_end(LinkId link) const {
  return is_ejection(link) ? name(tile_of(link)) : "router " + graph_->name(end_of(link));
}

}  // namespace spikeloom
