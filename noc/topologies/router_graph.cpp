#include "noc/topologies/router_graph.hpp"

#include <fmt/core.h>

namespace spikeloom {

int RouterGraph::hops(Position from, Position to) const {
  const Journey journey{router_at(from), router_at(to)};
  int count = 0;
  for (std::size_t router = journey.source; router != journey.goal; ++count) {
    router = link(router, turn(journey, router).port).value_or(Link{journey.goal}).router;
  }
  return count;
}

RouterGraph::Place RouterGraph::place(std::size_t router) const {
  const Position at = position(router);
  return {at, 0, at.x + 0.5, at.y + 0.5};
}

std::string RouterGraph::name(std::size_t router) const {
  const Place at = place(router);
  return describe(at.position) + (at.level > 0 ? fmt::format(" of level {}", at.level) : "");
}

}  // namespace spikeloom
