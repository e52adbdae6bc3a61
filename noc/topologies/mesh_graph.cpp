#include "noc/topologies/mesh_graph.hpp"

#include "base/registry.hpp"

namespace spikeloom {
namespace {

const Registration<RouterGraph, MeshGraph> mesh_graph_registration(
    "mesh", "Each router is joined to its four neighbours");

}  // namespace

void MeshGraph::lay_out(const Request& request) {
  RouterGraph::lay_out(request);
  routing_ = request.routing;
}

std::optional<RouterGraph::Link> MeshGraph::link(std::size_t router, std::size_t port) const {
  const Position next = neighbour(position(router), static_cast<Direction>(port));
  if (next.x < 0 || next.y < 0 || next.x >= grid().x || next.y >= grid().y) {
    return std::nullopt;
  }
  return Link{router_at(next), port ^ 1};  // Opposite directions differ in their lowest bit.
}

RouterGraph::Rule MeshGraph::rule() const {
  const int orders = routing_ == Routing::xy ? 1 : 2;
  return {.channel_classes = orders,
          .variants = orders,
          .adapts = routing_ == Routing::adaptive,
          .is_proven_free_of_deadlock = true};
}

/// Variant 0 goes along x first, and variant 1 along y first.
RouterGraph::Turn MeshGraph::turn(const Journey& journey, std::size_t router) const {
  const Position at = position(router);
  const Position goal = position(journey.goal);
  const bool is_along_y = journey.variant == 0 ? at.x == goal.x : at.y != goal.y;
  const auto port =
      static_cast<std::size_t>(direction_towards(at, is_along_y ? Position{at.x, goal.y} : goal));
  if (routing_ != Routing::adaptive) {
    return {port, journey.variant};
  }
  // Packets bound for a lower x never share a channel along y with the others.
  const int side = goal.x < position(journey.source).x ? 1 : 0;
  return {port, is_along_y ? side : any_class};
}

}  // namespace spikeloom
