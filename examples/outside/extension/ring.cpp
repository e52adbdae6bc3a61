// A topology of your own: one ring that winds through the rows of the grid and returns.

#include "base/registry.hpp"
#include "noc/topologies/router_graph.hpp"

namespace {

using spikeloom::Position;

class Ring : public spikeloom::RouterGraph {
 public:
  void lay_out(const Request& request) override {
    RouterGraph::lay_out(request);
    if (routers() < 2) {
      throw spikeloom::InputError(request.where, "a ring has at least two routers",
                                  "Make chip.mesh larger.");
    }
  }

  /// Port 0 leads to the next stop, and port 1 to the one before.
  std::size_t ports(std::size_t /*router*/) const override { return 2; }

  std::optional<Link> link(std::size_t router, std::size_t port) const override {
    const std::size_t stop = (wind(router) + (port == 0 ? 1 : routers() - 1)) % routers();
    const std::size_t next = wind(stop);
    return Link{next, 1 - port, spikeloom::distance(position(router), position(next))};
  }

  Rule rule() const override { return {.channel_classes = 2}; }

  /// The shorter way round. A packet changes its class where the ring closes, or it could deadlock.
  Turn turn(const Journey& journey, std::size_t router) const override {
    const std::size_t source = wind(journey.source);
    const std::size_t ahead = (wind(journey.goal) + routers() - source) % routers();
    const bool goes_on = 2 * ahead <= routers();
    const bool has_wrapped = goes_on ? wind(router) < source : wind(router) > source;
    return {goes_on ? 0U : 1U, has_wrapped ? 1 : 0};
  }

 private:
  /// From a router's number to its stop on the ring, and back: every other row runs backwards.
  std::size_t wind(std::size_t number) const {
    const Position at = position(number);
    return router_at({at.y % 2 == 0 ? at.x : grid().x - 1 - at.x, at.y});
  }
};

const spikeloom::Registration<spikeloom::RouterGraph, Ring> registration(
    "ring", "One ring through all the routers");

}  // namespace
