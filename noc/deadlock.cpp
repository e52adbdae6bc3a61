#include "noc/deadlock.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

namespace spikeloom {
namespace {

/// Which virtual channels a packet may wait for while it holds another, in one era.
class WaitGraph {
 public:
  WaitGraph(const RouteTable& routes, std::size_t era, const Location& where)
      : routes_(routes),
        paths_(routes.paths()),
        topology_(routes.topology()),
        era_(era),
        where_(where) {}

  void add_all_ways() {
    std::vector<TileId> ends;
    for (const TileId core : topology_.cores()) {
      if (topology_.slot_of(core) == 0 && !paths_.is_cut_off(core, era_)) {
        ends.push_back(core);
      }
    }
    for (const TileId source : ends) {
      for (const TileId destination : ends) {
        for (int variant = 0; variant < paths_.rule().variants; ++variant) {
          follow(source, destination, paths_.course(source, {&destination, 1}, era_, variant));
        }
      }
    }
  }

  void add_routes() {
    for (const RouteId id : IndexRange<RouteId>(routes_.size())) {
      if (!routes_[id].ways.empty()) {
        for (const RouteId way : routes_[id].ways[era_]) {
          add_route(routes_[way]);
        }
      } else if (paths_.eras() == 1) {
        add_route(routes_[id]);
      }
    }
  }

  /// Peels off the channels that nothing waits for. What remains is in or behind a cycle.
  void check_for_cycle() const {
    std::map<Channel, std::set<Channel>> waiting_for;
    for (const auto& [held, wanted] : waits_) {
      for (const Channel& channel : wanted) {
        waiting_for[channel].insert(held);
      }
    }
    std::vector<Channel> free;
    for (const auto& [held, wanted] : waits_) {
      if (!waiting_for.contains(held)) {
        free.push_back(held);
      }
    }
    while (!free.empty()) {
      const auto held = waits_.find(free.back());
      free.pop_back();
      for (const Channel& channel : held != waits_.end() ? held->second : std::set<Channel>{}) {
        waiting_for[channel].erase(held->first);
        if (waiting_for[channel].empty()) {
          waiting_for.erase(channel);
          free.push_back(channel);
        }
      }
    }
    if (!waiting_for.empty()) {
      refuse_cycle(waiting_for);
    }
  }

 private:
  using Channel = std::pair<LinkId, int>;

  void add_wait(Pathfinder::Hop held, Pathfinder::Hop wanted) {
    if (!topology_.is_hop(held.link) || !topology_.is_hop(wanted.link) ||
        !known_.emplace(held.link, held.channels, wanted.link, wanted.channels).second) {
      return;
    }
    for (int own = 0; own < topology_.virtual_channels(); ++own) {
      for (int next = 0; next < topology_.virtual_channels(); ++next) {
        if ((held.channels >> own & wanted.channels >> next & 1) != 0) {
          waits_[{held.link, own}].emplace(wanted.link, next);
        }
      }
    }
  }

  void add_route(const Route& route) {
    for (const Branch& branch : route.branches) {
      for (const Branch& child :
           std::span(route.branches).subspan(branch.first_child, branch.children)) {
        add_wait({branch.link, branch.channels}, {child.link, child.channels});
      }
    }
  }

  /// Depth first, since an adaptive packet may change its variant at every router.
  void follow(TileId source, TileId destination, Pathfinder::Course course) {
    const bool adapts = paths_.rule().adapts && !paths_.has_dead_links(era_);
    const int first = adapts ? 0 : course.variant;
    const int end = adapts ? paths_.rule().variants : first + 1;
    std::set<std::pair<LinkId, ChannelSet>> seen;
    std::vector<Pathfinder::Hop> open{{topology_.injection(source)}};
    while (!open.empty()) {
      const Pathfinder::Hop held = open.back();
      open.pop_back();
      for (course.variant = first; course.variant < end; ++course.variant) {
        const Pathfinder::Hop hop = paths_.next(course, topology_.router_number(source),
                                                topology_.end_of(held.link), destination);
        add_wait(held, hop);
        if (topology_.is_hop(hop.link) && seen.emplace(hop.link, hop.channels).second) {
          open.push_back(hop);
        }
      }
    }
  }

  [[noreturn]] void refuse_cycle(const std::map<Channel, std::set<Channel>>& waiting_for) const {
    // Going back from any channel that is left leads into the cycle.
    std::vector<Channel> trail{waiting_for.begin()->first};
    while (std::ranges::count(trail, trail.back()) < 2) {
      trail.push_back(*waiting_for.at(trail.back()).begin());
    }
    const LinkId link = trail.back().first;
    throw InputError(
        where_,
        fmt::format("this topology's routing could deadlock: packets can wait for each other in a "
                    "cycle of {} links, one of them from {} to {}",
                    trail.end() - std::ranges::find(trail, trail.back()) - 1,
                    topology_.name_of_start(link), topology_.name_of_end(link)),
        "Have its rule forbid one of those turns, or move to another class of channels there.");
  }

  const RouteTable& routes_;
  const Pathfinder& paths_;
  const Topology& topology_;
  std::size_t era_;
  const Location& where_;
  std::set<std::tuple<LinkId, ChannelSet, LinkId, ChannelSet>> known_;
  std::map<Channel, std::set<Channel>> waits_;
};

void check_way_arrives(const Pathfinder& paths, TileId source, TileId destination, int variant,
                       const Location& where) {
  const Topology& topology = paths.topology();
  const std::size_t start = topology.router_number(source);
  LinkId link = topology.injection(source);
  for (std::size_t hops = 0; !topology.is_ejection(link); ++hops) {
    if (hops > topology.routers()) {
      throw InputError(
          where,
          fmt::format("in this topology, a packet from {} never reaches {}, but keeps "
                      "coming to {}",
                      topology.name(source), topology.name(destination),
                      topology.name_of_end(link)),
          "Have RouterGraph::turn give a port that has a link, and leads to the goal.");
    }
    link = paths.next({.variant = variant}, start, topology.end_of(link), destination).link;
  }
}

}  // namespace

void check_ways_arrive(const Topology& topology, std::size_t most_routers, const Location& where) {
  const Pathfinder paths(topology);
  const std::size_t routers = topology.core_count() / topology.cluster().cores();
  const std::size_t count = std::min(routers, most_routers);
  std::vector<TileId> ends;
  for (std::size_t end = 0; end < count; ++end) {
    const std::size_t router = end * (routers - 1) / std::max<std::size_t>(count - 1, 1);
    ends.push_back(topology.tiles_on(topology.router_position(router)).front());
  }
  for (const TileId source : ends) {
    for (const TileId destination : ends) {
      for (int variant = 0; variant < paths.rule().variants; ++variant) {
        check_way_arrives(paths, source, destination, variant, where);
      }
    }
  }
}

void check_free_of_deadlock(const RouteTable& routes, const Location& where) {
  for (std::size_t era = 0; era < routes.paths().eras(); ++era) {
    WaitGraph waits(routes, era, where);
    waits.add_all_ways();
    waits.add_routes();
    waits.check_for_cycle();
  }
}

}  // namespace spikeloom
