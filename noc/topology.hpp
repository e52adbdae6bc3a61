#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.hpp"
#include "base/error.hpp"
#include "base/index.hpp"

namespace spikeloom {

class RouterGraph;

using LinkId = Index<struct LinkTag>;

struct Position {
  int x = 0;
  int y = 0;

  bool operator==(const Position&) const = default;
};

int distance(Position from, Position to);
/// Sorting by this key keeps neighbours together (the Z-order curve).
std::uint64_t z_order(Position position);
std::string describe(Position position);

enum class Direction : std::uint8_t { plus_x, minus_x, plus_y, minus_y };
inline constexpr std::size_t directions = 4;

Position neighbour(Position position, Direction direction);
/// Along x first. The two must differ.
Direction direction_towards(Position from, Position to);

/// The rectangle of cores that share one router.
struct Cluster {
  static constexpr int longest_side = 2;

  int width = 1;
  int height = 1;

  int cores() const { return width * height; }
};

/// Links between routers, as the energy counts them.
struct Hops {
  std::uint64_t along_x = 0;  ///< These include all that follow neither axis.
  std::uint64_t along_y = 0;
  std::uint64_t between_chips = 0;  ///< These are not among the others.
  std::uint64_t extra_length = 0;   ///< Steps of the grid, beyond one for each hop.

  Hops times(std::uint64_t flits) const {
    return {flits * along_x, flits * along_y, flits * between_chips, flits * extra_length};
  }
  void operator+=(const Hops& more) {
    along_x += more.along_x;
    along_y += more.along_y;
    between_chips += more.between_chips;
    extra_length += more.extra_length;
  }
};

/// A dead router, or the dead links between two.
struct MeshFault {
  std::size_t router = 0;
  std::optional<std::size_t> neighbour{};
  Cycles from = 0;
  Location where{};
};

/// A chip's tiles, routers and links, and their numbers. Each router of a grid has a cluster of
/// cores, and one also has the host. A `RouterGraph` joins them, and may add routers without cores.
/// Core (x, y) is tile `x + width * y`, and the host is the last tile. Every link carries flits one
/// way. Tiles have positions among the cores, and routers among the routers.
class Topology {
 public:
  static constexpr int most_virtual_channels = 8;
  static constexpr std::size_t most_buffers = 64;  ///< In one router.

  /// A plain mesh. `host` is the position of a core on the host's router.
  /// The mesh of a board runs on over all its `chips`.
  Topology(int width, int height, Position host, Cluster cluster = {}, Position chips = {1, 1});

  /// Takes another graph, which has been laid out for the same grid.
  void connect(std::shared_ptr<const RouterGraph> graph, int virtual_channels);
  void set_faults(std::vector<MeshFault> faults);

  const RouterGraph& graph() const { return *graph_; }
  int virtual_channels() const { return virtual_channels_; }
  /// In order of time.
  const std::vector<MeshFault>& faults() const { return faults_; }
  bool is_mesh() const { return is_mesh_; }
  /// Whether every packet goes along x and then along y.
  bool is_plain_mesh() const;

  int width() const { return width_; }
  int height() const { return height_; }
  const Cluster& cluster() const { return cluster_; }

  /// Along x and y.
  Position chips() const { return chips_; }
  std::size_t chip_count() const { return static_cast<std::size_t>(chips_.x) * chips_.y; }
  Position routers_per_chip() const {
    return {router_columns() / chips_.x, height_ / cluster_.height / chips_.y};
  }
  /// Chips are numbered row by row.
  std::size_t chip_at(Position router) const;
  std::size_t chip_of(TileId tile) const { return chip_at(router_of(tile)); }
  bool joins_chips(LinkId link) const;

  std::size_t routers() const { return routers_; }
  /// The most that one router has towards others.
  std::size_t ports() const { return ports_; }
  /// Routers beyond the grid have the positions of further rows.
  std::size_t router_at(Position at) const {
    return static_cast<std::size_t>(at.y) * router_columns() + at.x;
  }
  Position router_position(std::size_t router) const;
  Position router_of(TileId tile) const;
  std::size_t router_number(TileId tile) const { return router_at(router_of(tile)); }
  /// The hops between two routers of the grid, while no link is dead.
  int hops_between(Position from, Position to) const {
    return is_mesh_ ? std::abs(from.x - to.x) + std::abs(from.y - to.y) : hops_in_graph(from, to);
  }
  /// How far apart the mapper takes two cores to be. On a mesh it counts cores, and not routers.
  int core_distance(Position from, Position to) const;
  /// The tiles on a router, in the order of their `slot_of`.
  std::vector<TileId> tiles_on(Position router) const;
  std::size_t slot_of(TileId tile) const;

  std::size_t core_count() const { return static_cast<std::size_t>(width_) * height_; }
  TileId core_at(Position at) const {
    return TileId(static_cast<std::size_t>(at.y) * width_ + at.x);
  }
  IndexRange<TileId> cores() const { return IndexRange<TileId>(core_count()); }
  TileId host() const { return TileId(core_count()); }
  std::size_t tiles() const { return core_count() + 1; }

  Position position(TileId tile) const;
  std::string name(TileId tile) const;

  std::size_t hop_links() const { return ports_ * routers_; }
  std::size_t links() const { return hop_links() + 2 * tiles(); }
  LinkId link_from(std::size_t router, std::size_t port) const {
    return LinkId(ports_ * router + port);
  }
  /// On a mesh or a torus.
  LinkId hop(Position from, Direction direction) const {
    return link_from(router_at(from), static_cast<std::size_t>(direction));
  }
  LinkId injection(TileId tile) const { return LinkId(hop_links() + tile.value()); }
  LinkId ejection(TileId tile) const { return LinkId(injection(tile).value() + tiles()); }

  /// The last router on the chip of `from`, on the way along x and then along y.
  Position last_router_on_chip(Position from, Position to) const;

  /// Whether a link joins two routers.
  bool is_hop(LinkId link) const { return link < injection(TileId(0)); }
  bool is_ejection(LinkId link) const { return link >= ejection(TileId(0)); }
  /// The tile of a link that is no hop.
  TileId tile_of(LinkId link) const {
    return TileId(link.value() -
                  (is_ejection(link) ? ejection(TileId(0)) : injection(TileId(0))).value());
  }
  std::string name_of_start(LinkId link) const;
  std::string name_of_end(LinkId link) const;
  /// The router that a link leaves; for an injection link, the one that it enters.
  Position router_before(LinkId link) const;
  /// The router that a link enters; for an ejection link, the one that it leaves.
  Position router_after(LinkId link) const;
  /// The same two by their numbers.
  std::size_t start_of(LinkId link) const;
  std::size_t end_of(LinkId link) const;
  /// What one flit on a link counts as.
  Hops hops_of(LinkId link) const;

 private:
  int router_columns() const { return width_ / cluster_.width; }
  int hops_in_graph(Position from, Position to) const;

  int width_;
  int height_;
  Position host_;
  Cluster cluster_;
  Position chips_;
  std::shared_ptr<const RouterGraph> graph_;
  std::size_t routers_ = 0;
  std::size_t ports_ = 0;
  int virtual_channels_ = 1;
  bool is_mesh_ = true;
  std::vector<MeshFault> faults_;
};

}  // namespace spikeloom
