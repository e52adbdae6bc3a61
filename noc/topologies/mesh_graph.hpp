#pragma once

#include "noc/topologies/router_graph.hpp"

namespace spikeloom {

/// Each router is joined to its four neighbours, on ports in the order of `Direction`.
class MeshGraph : public RouterGraph {
 public:
  void lay_out(const Request& request) override;

  std::size_t ports(std::size_t /*router*/) const override { return directions; }
  std::optional<Link> link(std::size_t router, std::size_t port) const override;
  Rule rule() const override;
  Turn turn(const Journey& journey, std::size_t router) const override;
  int hops(Position from, Position to) const override { return distance(from, to); }

 private:
  Routing routing_ = Routing::xy;
};

}  // namespace spikeloom
