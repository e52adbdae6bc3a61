#pragma once

#include <cstdint>
#include <string>

#include <vector>
#include "base/index.hpp"

namespace spikeloom {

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

/// A mesh of routers without wrap-around. Each has a cluster of cores, and one also has the host.
/// Core (x, y) is tile `x + width * y`, and the host is the last tile. Every link carries flits one
/// way. Tiles have positions among the cores, and routers among the routers.
class Topology {
 public:
  /// `host` is the position of a core on the host's router.
  /// The mesh of a board runs on over all its `chips`.
  Topology(int width, int height, Position host, Cluster cluster = {}, Position chips = {1, 1})
      : width_(width), height_(height), host_(host), cluster_(cluster), chips_(chips) {}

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

  std::size_t routers() const { return core_count() / cluster_.cores(); }
  std::size_t router_at(Position at) const {
    return static_cast<std::size_t>(at.y) * router_columns() + at.x;
  }
  Position router_position(std::size_t router) const;
  Position router_of(TileId tile) const;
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

  std::size_t links() const { return directions * routers() + 2 * tiles(); }
  LinkId hop(Position from, Direction direction) const {
    return LinkId(directions * router_at(from) + static_cast<std::size_t>(direction));
  }
  LinkId injection(TileId tile) const { return LinkId(directions * routers() + tile.value()); }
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

 private:
  int router_columns() const { return width_ / cluster_.width; }

  int width_;
  int height_;
  Position host_;
  Cluster cluster_;
  Position chips_;
};

}  // namespace spikeloom
