#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "noc/topology.hpp"

namespace spikeloom {

using RouteId = Index<struct RouteTag>;

/// One link of a route. The links that go on from it are `children` branches from `first_child`.
struct Branch {
  LinkId link;
  std::uint32_t first_child = 0;
  std::uint32_t children = 0;
  bool joins_chips = false;
};

/// The way from one tile to several: along x, then along y. Parents come before their children.
struct Route {
  TileId source;
  /// The first `copies` branches are the source's injection link, once for each copy that it sends.
  std::uint32_t copies = 0;
  std::vector<Branch> branches;
  std::vector<LinkId> last_links;  ///< One into each destination.
  std::uint32_t hops = 0;          ///< Branches from router to router.
  std::uint32_t hops_along_y = 0;
  std::uint32_t hops_between_chips = 0;  ///< These are not among those along y.
};

/// The routes in use. With multicast a route is one tree, which crosses no link twice. Without, it
/// is a separate path for each destination.
class RouteTable {
 public:
  RouteTable(const Topology& topology, bool multicast)
      : topology_(topology), multicast_(multicast), entries_(topology.routers()) {}

  /// Finds or makes a route. `destinations` are distinct, and their order does not matter.
  RouteId find(TileId source, std::vector<TileId> destinations);
  /// The same for one destination. It is quicker, but keeps a table of all tiles for each source.
  RouteId find_unicast(TileId source, TileId destination);

  const Topology& topology() const { return topology_; }
  std::size_t size() const { return routes_.size(); }
  const Route& operator[](RouteId id) const { return routes_[id]; }
  /// A tree takes an entry in each router that it visits. One destination needs only its address.
  const std::vector<std::size_t>& entries_by_router() const { return entries_; }

 private:
  using Ends = std::pair<TileId, std::vector<TileId>>;

  struct HashEnds {
    std::size_t operator()(const Ends& ends) const;
  };

  Route build(TileId source, std::vector<TileId> destinations) const;
  LinkId next_link(Position router, TileId destination) const;

  Topology topology_;
  bool multicast_;
  std::vector<std::size_t> entries_;
  IndexedVector<RouteId, Route> routes_;
  std::unordered_map<Ends, RouteId, HashEnds> known_;
  /// By source and destination, each route's number plus 1, or 0.
  std::vector<std::vector<std::uint32_t>> known_unicasts_;
};

}  // namespace spikeloom
