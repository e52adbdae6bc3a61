#pragma once

#include <cstdint>
#include <span>
#include <unordered_map>
#include <vector>

#include "noc/pathfinder.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

using RouteId = Index<struct RouteTag>;

/// One link of a route. The links that go on from it are `children` branches from `first_child`.
struct Branch {
  LinkId link;
  std::uint32_t first_child = 0;
  std::uint32_t children = 0;
  bool joins_chips = false;
  ChannelSet channels = 1;  ///< A packet may take any of them.
};

/// The way from one tile to several. Parents come before their children.
struct Route {
  TileId source;
  /// The first `copies` branches are the source's injection link, once for each copy that it sends.
  std::uint32_t copies = 0;
  std::vector<Branch> branches;
  std::vector<LinkId> last_links;  ///< One into each destination.
  std::uint32_t hops = 0;          ///< Branches from router to router.
  std::uint32_t hops_along_y = 0;
  std::uint32_t hops_between_chips = 0;  ///< These are not among those along y.
  std::uint32_t extra_length = 0;        ///< As in `Hops`.
  /// Whether, flit by flit, each copy leaves its branches for whichever links have most room.
  bool adapts = false;
  /// For each era, the routes that serve for this one. It is empty if there is no choice.
  std::vector<std::vector<RouteId>> ways{};
};

/// The routes in use. With multicast a route is one tree, which branches where its destinations
/// part. Without, it is a separate path for each destination.
class RouteTable {
 public:
  RouteTable(const Topology& topology, bool multicast);

  /// Finds or makes a route. `destinations` are distinct, and their order does not matter.
  RouteId find(TileId source, std::vector<TileId> destinations);
  /// The same for one destination. It is quicker, but keeps a table of all tiles for each source.
  RouteId find_unicast(TileId source, TileId destination);

  /// The routes that a packet may take in place of `id` if it is sent in `cycle`, or none if that
  /// is the only one. Throws InputError if one of its tiles is cut off by then.
  std::span<const RouteId> ways(RouteId id, Cycles cycle) const;

  const Topology& topology() const { return paths_.topology(); }
  const Pathfinder& paths() const { return paths_; }
  std::size_t size() const { return routes_.size(); }
  const Route& operator[](RouteId id) const { return routes_[id]; }
  /// A tree takes an entry in each router that it visits. One destination needs only its address.
  const std::vector<std::size_t>& entries_by_router() const { return entries_; }

 private:
  using Ends = std::pair<TileId, std::vector<TileId>>;

  struct HashEnds {
    std::size_t operator()(const Ends& ends) const;
  };

  static std::uint64_t lot_of(Ends ends);
  RouteId add_all_ways(const Ends& ends);
  std::vector<RouteId> add_ways(const Ends& ends, std::size_t era);
  void count_entries(const Route& tree, std::size_t era);
  Route build(const Ends& ends, const Pathfinder::Course& course) const;
  void add_branch(Route& route, Pathfinder::Hop hop) const;

  Pathfinder paths_;
  bool multicast_;
  std::vector<std::size_t> entries_;  ///< The most of any era.
  std::vector<std::vector<std::size_t>> entries_by_era_;
  IndexedVector<RouteId, Route> routes_;
  std::unordered_map<Ends, RouteId, HashEnds> known_;
  /// By source and destination, each route's number plus 1, or 0.
  std::vector<std::vector<std::uint32_t>> known_unicasts_;
};

}  // namespace spikeloom
