#include "noc/detail/detours.hpp"

#include <algorithm>
#include <ranges>
#include <span>

#include "noc/topologies/router_graph.hpp"

namespace spikeloom {

Detours::Detours(const Topology& topology, std::size_t faults)
    : topology_(topology), is_dead_(topology.links()), ports_(topology.routers()) {
  for (const MeshFault& fault : std::span(topology.faults()).first(faults)) {
    for (std::size_t port = 0; port < topology.graph().ports(fault.router); ++port) {
      const auto link = topology.graph().link(fault.router, port);
      if (link && fault.neighbour.value_or(link->router) == link->router) {
        kill(fault.router, port);
        kill(link->router, link->port);
      }
    }
  }
  // In a mesh, a corner as the root leaves the most ways minimal.
  rank_from(topology.router_number(topology.host()));
  rank_from(std::ranges::min(by_rank_));
}

void Detours::kill(std::size_t router, std::size_t port) {
  is_dead_[topology_.link_from(router, port).value()] = true;
}

template <typename Visit>
void Detours::for_each_live_link(std::size_t router, Visit visit) const {
  for (std::size_t port = 0; port < topology_.graph().ports(router); ++port) {
    const auto link = topology_.graph().link(router, port);
    if (link && !is_dead(topology_.link_from(router, port))) {
      visit(static_cast<std::uint8_t>(port), link->router);
    }
  }
}

void Detours::rank_from(std::size_t root) {
  rank_.assign(topology_.routers(), unreached);
  rank_[root] = 0;
  by_rank_ = {root};
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows on the way.
  for (std::size_t next = 0; next < by_rank_.size(); ++next) {
    for_each_live_link(by_rank_[next], [this](std::uint8_t /*port*/, std::size_t neighbour) {
      if (rank_[neighbour] == unreached) {
        rank_[neighbour] = static_cast<std::uint32_t>(by_rank_.size());
        by_rank_.push_back(neighbour);
      }
    });
  }
}

/// A router descends if that alone leads to the goal. Otherwise it climbs.
std::vector<std::uint8_t> Detours::find_ports_towards(std::size_t goal) const {
  std::vector<std::uint8_t> ports(rank_.size());
  std::vector<std::uint32_t> hops(rank_.size(), unreached);
  hops[goal] = 0;
  const auto take_nearest = [&](std::size_t router, bool descends) {
    for_each_live_link(router, [&](std::uint8_t port, std::size_t neighbour) {
      const bool leads_down = rank_[neighbour] > rank_[router];
      if (leads_down == descends && hops[neighbour] != unreached &&
          hops[neighbour] + 1 < hops[router]) {
        hops[router] = hops[neighbour] + 1;
        ports[router] = port;
      }
    });
  };
  for (const std::size_t router : std::views::reverse(by_rank_)) {
    take_nearest(router, true);
  }
  for (const std::size_t router : by_rank_) {
    if (hops[router] == unreached) {
      take_nearest(router, false);
    }
  }
  return ports;
}

LinkId Detours::next_link(std::size_t router, std::size_t goal) const {
  if (ports_[goal].empty()) {
    ports_[goal] = find_ports_towards(goal);
  }
  return topology_.link_from(router, ports_[goal][router]);
}

}  // namespace spikeloom
