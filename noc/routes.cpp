#include "noc/routes.hpp"

#include <algorithm>

namespace spikeloom {

RouteId RouteTable::find(TileId source, std::vector<TileId> destinations) {
  std::ranges::sort(destinations);
  const auto [entry, is_new] = known_.try_emplace({source, std::move(destinations)});
  if (is_new) {
    entry->second = routes_.add(build(source, entry->first.second));
  }
  return entry->second;
}

LinkId RouteTable::next_link(Position router, TileId destination) const {
  const Position goal = topology_.position(destination);
  if (goal.x != router.x) {
    return topology_.hop(router, goal.x > router.x ? Direction::plus_x : Direction::minus_x);
  }
  if (goal.y != router.y) {
    return topology_.hop(router, goal.y > router.y ? Direction::plus_y : Direction::minus_y);
  }
  return topology_.ejection(destination);
}

Route RouteTable::build(TileId source, const std::vector<TileId>& destinations) const {
  Route route{.source = source};
  std::vector<std::vector<TileId>> served;  // By each branch.
  for (const TileId destination : destinations) {
    if (served.empty() || !multicast_) {
      route.branches.push_back({topology_.injection(source)});
      served.emplace_back();
    }
    served.back().push_back(destination);
  }
  route.copies = static_cast<std::uint32_t>(served.size());

  for (std::size_t parent = 0; parent < route.branches.size(); ++parent) {
    const LinkId link = route.branches[parent].link;
    if (topology_.is_ejection(link)) {
      continue;
    }
    std::map<LinkId, std::vector<TileId>> onward;
    const Position router = topology_.router_after(link);
    for (const TileId destination : std::exchange(served[parent], {})) {
      onward[next_link(router, destination)].push_back(destination);
    }
    route.branches[parent].first_child = static_cast<std::uint32_t>(route.branches.size());
    route.branches[parent].children = static_cast<std::uint32_t>(onward.size());
    for (auto& [child, tiles] : onward) {
      route.branches.push_back({child});
      route.hops += topology_.is_hop(child) ? 1 : 0;
      served.push_back(std::move(tiles));
    }
  }
  return route;
}

}  // namespace spikeloom
