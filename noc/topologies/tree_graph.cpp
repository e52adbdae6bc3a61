// Clusters of cores under levels of routers. Each router above the grid sits in the middle of the
// block that it joins, as in an H-tree. A packet climbs until its goal is below it, and descends.

#include <cmath>
#include <vector>

#include "base/registry.hpp"
#include "base/settings/schema.hpp"
#include "noc/topologies/router_graph.hpp"

namespace spikeloom {
namespace {

class TreeGraph : public RouterGraph {
 public:
  void declare(Schema& schema) override {
    schema.integer_pair(
        {"noc.tree.branching", "2", "Routers along x and y that one router of the next level joins",
         "chip.noc.topology=tree"},
        branching_, {2, 4});
  }

  void lay_out(const Request& request) override {
    RouterGraph::lay_out(request);
    if (request.routing != Routing::xy) {
      throw InputError(request.where, "a tree has only one way between two cores",
                       "Leave chip.noc.routing out, or choose another chip.noc.topology.");
    }
    levels_ = {{.extent = grid(), .block = {1, 1}}};
    while (levels_.back().routers() > 1) {
      const Level below = levels_.back();
      levels_.push_back({below.first + below.routers(),
                         {(below.extent.x - 1) / across() + 1, (below.extent.y - 1) / down() + 1},
                         {below.block.x * across(), below.block.y * down()}});
    }
  }

  std::size_t routers() const override { return levels_.back().first + 1; }

  /// Port 0 leads up, and the others down, row by row.
  std::size_t ports(std::size_t router) const override {
    return router < levels_.front().routers() ? 1 : 1 + across() * down();
  }

  std::optional<Link> link(std::size_t router, std::size_t port) const override {
    const Place own = place(router);
    const auto [x, y] = own.position;
    if (port == 0) {
      return link_to(own, own.level + 1, {x / across(), y / down()}, port_down_to(own.position));
    }
    const auto child = static_cast<int>(port - 1);
    return link_to(own, own.level - 1,
                   {x * across() + child % across(), y * down() + child / across()}, 0);
  }

  Rule rule() const override { return {.is_proven_free_of_deadlock = true}; }

  Turn turn(const Journey& journey, std::size_t router) const override {
    const Place own = place(router);
    const Position goal = position(journey.goal);
    if (levels_[own.level].over(goal) != own.position) {
      return {0};
    }
    return {port_down_to(levels_[own.level - 1].over(goal))};
  }

  int hops(Position from, Position to) const override {
    int level = 0;
    while (levels_[level].over(from) != levels_[level].over(to)) {
      ++level;
    }
    return 2 * level;
  }

  Place place(std::size_t router) const override {
    int level = 0;
    while (router >= levels_[level].first + levels_[level].routers()) {
      ++level;
    }
    const auto number = static_cast<int>(router - levels_[level].first);
    return place_of(level, {number % levels_[level].extent.x, number / levels_[level].extent.x});
  }

 private:
  struct Level {
    std::size_t first = 0;  ///< The number of its first router.
    Position extent;
    Position block;  ///< The part of the grid below each router.

    std::size_t routers() const { return static_cast<std::size_t>(extent.x) * extent.y; }
    Position over(Position leaf) const { return {leaf.x / block.x, leaf.y / block.y}; }
  };

  int across() const { return static_cast<int>(branching_.first); }
  int down() const { return static_cast<int>(branching_.second); }

  std::size_t port_down_to(Position child) const {
    return 1 + child.y % down() * across() + child.x % across();
  }

  Place place_of(int level, Position at) const {
    const auto middle = [](int block, int side, int end) {
      return (block * side + std::min((block + 1) * side, end)) / 2.0;
    };
    const Position side = levels_[level].block;
    return {at, level, middle(at.x, side.x, grid().x), middle(at.y, side.y, grid().y)};
  }

  std::optional<Link> link_to(const Place& own, int level, Position at, std::size_t port) const {
    if (level < 0 || level == std::ssize(levels_)) {
      return std::nullopt;
    }
    const Position extent = levels_[level].extent;
    if (at.x >= extent.x || at.y >= extent.y) {
      return std::nullopt;
    }
    const Place other = place_of(level, at);
    const double length =
        std::abs(own.centre_x - other.centre_x) + std::abs(own.centre_y - other.centre_y);
    return Link{levels_[level].first + static_cast<std::size_t>(at.y) * extent.x + at.x, port,
                std::max(static_cast<int>(std::ceil(length)), 1)};
  }

  std::pair<std::int64_t, std::int64_t> branching_{2, 2};
  std::vector<Level> levels_;
};

const Registration<RouterGraph, TreeGraph> tree_graph_registration(
    "tree", "Clusters of cores under levels of routers");

}  // namespace
}  // namespace spikeloom
