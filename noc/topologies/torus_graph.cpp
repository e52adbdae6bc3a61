// A mesh whose rows and columns are rings. It is folded, so that no link spans the chip and each
// is twice as long as the mesh's.

#include <algorithm>
#include <cstdlib>

#include "base/registry.hpp"
#include "noc/topologies/router_graph.hpp"

namespace spikeloom {
namespace {

class TorusGraph : public RouterGraph {
 public:
  void lay_out(const Request& request) override {
    RouterGraph::lay_out(request);
    if (request.routing == Routing::adaptive) {
      throw InputError(request.where, "adaptive routing could deadlock in the rings of a torus",
                       "Set chip.noc.routing to xy or xy-yx, or chip.noc.topology to mesh.");
    }
    orders_ = request.routing == Routing::xy_yx ? 2 : 1;
  }

  std::size_t ports(std::size_t /*router*/) const override { return directions; }

  std::optional<Link> link(std::size_t router, std::size_t port) const override {
    const Position step = neighbour(position(router), static_cast<Direction>(port));
    const Position next{(step.x + grid().x) % grid().x, (step.y + grid().y) % grid().y};
    if (router_at(next) == router) {
      return std::nullopt;
    }
    const int ring = step.x != position(router).x ? grid().x : grid().y;
    return Link{router_at(next), port ^ 1, ring > 2 ? 2 : 1};
  }

  Rule rule() const override {
    return {.channel_classes = 2 * orders_,
            .variants = ties * orders_,
            .is_proven_free_of_deadlock = true};
  }

  /// A variant's bits say which way a tie goes along x and along y, and whether y comes first.
  Turn turn(const Journey& journey, std::size_t router) const override {
    const Position at = position(router);
    const Position source = position(journey.source);
    const Position goal = position(journey.goal);
    const int order = journey.variant / ties;
    const bool is_along_y = order == 0 ? at.x == goal.x : at.y != goal.y;
    const Arc arc = is_along_y
                        ? shorter_arc(source.y, goal.y, grid().y, (journey.variant & 2) != 0)
                        : shorter_arc(source.x, goal.x, grid().x, (journey.variant & 1) != 0);
    const Direction up = is_along_y ? Direction::plus_y : Direction::plus_x;
    return {static_cast<std::size_t>(up) + (arc.goes_up ? 0 : 1), 2 * order + (arc.wraps ? 1 : 0)};
  }

  int hops(Position from, Position to) const override {
    const int across = std::abs(from.x - to.x);
    const int down = std::abs(from.y - to.y);
    return std::min(across, grid().x - across) + std::min(down, grid().y - down);
  }

 private:
  static constexpr int ties = 4;

  struct Arc {
    bool goes_up = false;
    bool wraps = false;
  };

  static Arc shorter_arc(int from, int to, int ring, bool tie_goes_down) {
    const int upwards = (to - from + ring) % ring;
    const bool goes_up = 2 * upwards == ring ? !tie_goes_down : 2 * upwards < ring;
    return {goes_up, goes_up ? to < from : to > from};
  }

  int orders_ = 1;
};

const Registration<RouterGraph, TorusGraph> torus_graph_registration(
    "torus", "A mesh whose rows and columns are rings");

}  // namespace
}  // namespace spikeloom
