#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

#include "base/error.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

class Schema;

/// The values of `noc.routing`.
enum class Routing : std::uint8_t { xy, xy_yx, adaptive };

/// A topology: routers, the links between them, and the rule that finds a packet's way. Register
/// one with `Registration<RouterGraph, YourGraph>`, and `noc.topology` accepts its name.
///
/// The routers that have cores form a grid, and are numbered row by row from 0. Any others follow.
class RouterGraph {
 public:
  static constexpr const char* category = "topology";

  struct Request {
    Position grid;  ///< Columns and rows of the routers that have cores.
    Routing routing = Routing::xy;
    Location where{};  ///< Of the chip's `noc` keys, for errors.
  };

  /// What is at the other end of a port. Every link has a twin that leads back.
  struct Link {
    std::size_t router = 0;
    std::size_t port = 0;
    int length = 1;  ///< Of its wires, in steps of the grid.
  };

  /// A packet's two ends, and which of the rule's `variants` it follows.
  struct Journey {
    std::size_t source = 0;
    std::size_t goal = 0;
    int variant = 0;
  };

  /// Each class has its own share of a link's virtual channels. Where the destinations of a
  /// multicast share a link, it takes the highest of their classes.
  static constexpr int any_class = -1;

  struct Turn {
    std::size_t port = 0;
    int channel_class = any_class;
  };

  struct Rule {
    int channel_classes = 1;
    /// Ways between two routers, which must be equally long. A packet draws one at its source.
    int variants = 1;
    /// Whether a unicast packet instead picks, at each router, the variant with the most credits.
    bool adapts = false;
    /// Without this, every run first searches all ways for a cycle of waits, and refuses one.
    bool is_proven_free_of_deadlock = false;
  };

  /// How users name a router, and where it is drawn.
  struct Place {
    Position position;
    int level = 0;  ///< The grid is level 0.
    double centre_x = 0;
    double centre_y = 0;
  };

  virtual ~RouterGraph() = default;

  /// Keys of its own, below `noc.NAME`. They are read before `lay_out`.
  virtual void declare(Schema& /*schema*/) {}
  /// Call this first in an override. Throw InputError for a grid or a routing that does not suit.
  virtual void lay_out(const Request& request) { grid_ = request.grid; }

  virtual std::size_t routers() const { return static_cast<std::size_t>(grid_.x) * grid_.y; }
  /// Those towards other routers. Each costs area, even if it has no link.
  virtual std::size_t ports(std::size_t router) const = 0;
  virtual std::optional<Link> link(std::size_t router, std::size_t port) const = 0;

  virtual Rule rule() const { return {}; }
  /// At a router that is not the goal.
  virtual Turn turn(const Journey& journey, std::size_t router) const = 0;

  /// Between two routers of the grid. The mapper asks often, so a formula is worth an override.
  virtual int hops(Position from, Position to) const;
  /// Override it if there are routers beyond the grid.
  virtual Place place(std::size_t router) const;
  /// Such as "(3, 1)", or "(1, 0) of level 2".
  std::string name(std::size_t router) const;

  Position grid() const { return grid_; }
  std::size_t router_at(Position at) const {
    return static_cast<std::size_t>(at.y) * grid_.x + at.x;
  }
  Position position(std::size_t router) const {
    return {static_cast<int>(router) % grid_.x, static_cast<int>(router) / grid_.x};
  }

 private:
  Position grid_;
};

}  // namespace spikeloom
