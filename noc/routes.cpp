#include "noc/routes.hpp"

#include <algorithm>
#include <span>

#include "base/random.hpp"

namespace spikeloom {

std::size_t RouteTable::HashEnds::operator()(const Ends& ends) const {
  std::uint64_t hash = ends.first.value();
  for (const TileId destination : ends.second) {
    hash = scramble(hash + golden_step) + destination.value();
  }
  return hash;
}

RouteId RouteTable::find(TileId source, std::vector<TileId> destinations) {
  std::ranges::sort(destinations);
  const auto [entry, is_new] = known_.try_emplace({source, std::move(destinations)});
  if (!is_new) {
    return entry->second;
  }
  entry->second = routes_.add(build(source, entry->first.second));
  const Route& route = routes_[entry->second];
  for (const Branch& branch : route.branches) {
    if (route.copies < route.last_links.size() && branch.children > 0) {
      ++entries_[topology_.router_at(topology_.router_after(branch.link))];
    }
  }
  return entry->second;
}

RouteId RouteTable::find_unicast(TileId source, TileId destination) {
  known_unicasts_.resize(topology_.tiles());
  std::vector<std::uint32_t>& from_source = known_unicasts_[source.value()];
  from_source.resize(topology_.tiles());
  std::uint32_t& known = from_source[destination.value()];
  if (known == 0) {
    known = find(source, {destination}).value() + 1;
  }
  return RouteId(known - 1);
}

LinkId RouteTable::next_link(Position router, TileId destination) const {
  const Position goal = topology_.router_of(destination);
  return goal == router ? topology_.ejection(destination)
                        : topology_.hop(router, direction_towards(router, goal));
}

Route RouteTable::build(TileId source, std::vector<TileId> destinations) const {
  const auto count = static_cast<std::uint32_t>(destinations.size());
  Route route{.source = source, .copies = multicast_ ? std::min(count, 1U) : count};
  std::vector<std::span<TileId>> served;  // By each branch.
  for (std::size_t copy = 0; copy < route.copies; ++copy) {
    route.branches.push_back({topology_.injection(source)});
    served.push_back(multicast_ ? std::span(destinations)
                                : std::span(destinations).subspan(copy, 1));
  }

  for (std::size_t parent = 0; parent < route.branches.size(); ++parent) {
    if (topology_.is_ejection(route.branches[parent].link)) {
      route.last_links.push_back(route.branches[parent].link);
      continue;
    }
    const Position router = topology_.router_after(route.branches[parent].link);
    route.branches[parent].first_child = static_cast<std::uint32_t>(route.branches.size());
    for (std::span<TileId> left = served[parent]; !left.empty();) {
      const LinkId link = next_link(router, left.front());
      const auto others = std::ranges::partition(
          left, [&](TileId tile) { return next_link(router, tile) == link; });
      served.push_back(left.first(left.size() - others.size()));
      left = left.last(others.size());
      const bool joins_chips = topology_.joins_chips(link);
      route.branches.push_back({.link = link, .joins_chips = joins_chips});
      route.hops_between_chips += joins_chips ? 1 : 0;
      ++route.branches[parent].children;
      route.hops += topology_.is_hop(link) ? 1 : 0;
      route.hops_along_y += !joins_chips && topology_.router_after(link).y != router.y ? 1 : 0;
    }
  }
  return route;
}

}  // namespace spikeloom
