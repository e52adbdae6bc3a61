#include "noc/routes.hpp"

#include <algorithm>
#include <span>

#include "base/random.hpp"

namespace spikeloom {
namespace {

bool take_same_links(const Route& one, const Route& other) {
  return std::ranges::equal(one.branches, other.branches, [](const Branch& a, const Branch& b) {
    return a.link == b.link && a.channels == b.channels;
  });
}

}  // namespace

RouteTable::RouteTable(const Topology& topology, bool multicast)
    : paths_(topology),
      multicast_(multicast),
      entries_(topology.routers()),
      entries_by_era_(paths_.eras(), entries_) {}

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
  if (is_new) {
    entry->second = add_all_ways(entry->first);
  }
  return entry->second;
}

RouteId RouteTable::find_unicast(TileId source, TileId destination) {
  known_unicasts_.resize(topology().tiles());
  std::vector<std::uint32_t>& from_source = known_unicasts_[source.value()];
  from_source.resize(topology().tiles());
  std::uint32_t& known = from_source[destination.value()];
  if (known == 0) {
    known = find(source, {destination}).value() + 1;
  }
  return RouteId(known - 1);
}

std::span<const RouteId> RouteTable::ways(RouteId id, Cycles cycle) const {
  const Route& route = routes_[id];
  const std::size_t era = paths_.era_at(cycle);
  if (route.ways.empty()) {
    return {};
  }
  if (route.ways[era].empty()) {
    paths_.require_way_to(route.source, era);
    for (const LinkId link : route.last_links) {
      paths_.require_way_to(topology().tile_of(link), era);
    }
  }
  return route.ways[era];
}

RouteId RouteTable::add_all_ways(const Ends& ends) {
  paths_.require_way_to(ends.first, 0);
  for (const TileId destination : ends.second) {
    paths_.require_way_to(destination, 0);
  }
  const RouteId first(routes_.size());
  std::vector<std::vector<RouteId>> ways;
  for (std::size_t era = 0; era < paths_.eras(); ++era) {
    const auto is_cut_off = [&](TileId tile) { return paths_.is_cut_off(tile, era); };
    const bool is_broken = is_cut_off(ends.first) || std::ranges::any_of(ends.second, is_cut_off);
    ways.push_back(is_broken ? std::vector<RouteId>{} : add_ways(ends, era));
  }
  if (ways.size() > 1 || ways.front().size() > 1) {
    routes_[first].ways = std::move(ways);
  }
  return first;
}

/// A source that is among its own destinations draws the same lot, so that a trace replays alike.
std::uint64_t RouteTable::lot_of(Ends ends) {
  std::erase(ends.second, ends.first);
  return scramble(HashEnds()(ends));
}

/// A tree keeps to one variant, since its entries in the routing tables can describe only one.
std::vector<RouteId> RouteTable::add_ways(const Ends& ends, std::size_t era) {
  const int variants = paths_.rule().variants;
  const bool is_tree = multicast_ && ends.second.size() > 1;
  const int first = is_tree && variants > 1 ? static_cast<int>(lot_of(ends) % variants) : 0;
  std::vector<RouteId> ways;
  for (int variant = first; variant < (is_tree ? first + 1 : variants); ++variant) {
    Route route = build(ends, paths_.course(ends.first, ends.second, era, variant));
    route.adapts = paths_.rule().adapts && !is_tree && !paths_.has_dead_links(era);
    const auto is_same = [&](RouteId way) { return take_same_links(routes_[way], route); };
    if (std::ranges::none_of(ways, is_same)) {
      ways.push_back(routes_.add(std::move(route)));
    }
  }
  if (is_tree) {
    count_entries(routes_[ways.front()], era);
  }
  return ways;
}

void RouteTable::count_entries(const Route& tree, std::size_t era) {
  for (const Branch& branch : tree.branches) {
    if (branch.children > 0) {
      const std::size_t router = topology().end_of(branch.link);
      entries_[router] = std::max(entries_[router], ++entries_by_era_[era][router]);
    }
  }
}

Route RouteTable::build(const Ends& ends, const Pathfinder::Course& course) const {
  std::vector<TileId> destinations = ends.second;
  const auto count = static_cast<std::uint32_t>(destinations.size());
  Route route{.source = ends.first, .copies = multicast_ ? std::min(count, 1U) : count};
  std::vector<std::span<TileId>> served;  // By each branch.
  for (std::size_t copy = 0; copy < route.copies; ++copy) {
    route.branches.push_back({topology().injection(route.source)});
    served.push_back(multicast_ ? std::span(destinations)
                                : std::span(destinations).subspan(copy, 1));
  }

  const std::size_t source = topology().router_number(route.source);
  for (std::size_t parent = 0; parent < route.branches.size(); ++parent) {
    if (topology().is_ejection(route.branches[parent].link)) {
      route.last_links.push_back(route.branches[parent].link);
      continue;
    }
    const std::size_t router = topology().end_of(route.branches[parent].link);
    route.branches[parent].first_child = static_cast<std::uint32_t>(route.branches.size());
    for (std::span<TileId> left = served[parent]; !left.empty();) {
      Pathfinder::Hop hop = paths_.next(course, source, router, left.front());
      const auto others = std::ranges::partition(left.subspan(1), [&](TileId tile) {
        const auto [link, channels] = paths_.next(course, source, router, tile);
        hop.channels = link == hop.link ? std::max(hop.channels, channels) : hop.channels;
        return link == hop.link;
      });
      served.push_back(left.first(left.size() - others.size()));
      left = left.last(others.size());
      ++route.branches[parent].children;
      add_branch(route, hop);
    }
  }
  return route;
}

void RouteTable::add_branch(Route& route, Pathfinder::Hop hop) const {
  const Hops hops = topology().hops_of(hop.link);
  route.branches.push_back(
      {.link = hop.link, .joins_chips = hops.between_chips > 0, .channels = hop.channels});
  route.hops += topology().is_hop(hop.link) ? 1 : 0;
  route.hops_along_y += hops.along_y;
  route.hops_between_chips += hops.between_chips;
  route.extra_length += hops.extra_length;
}

}  // namespace spikeloom
