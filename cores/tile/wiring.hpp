#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "mappers/fanout.hpp"
#include "noc/routes.hpp"

namespace spikeloom {

class AddressMap;

/// Where a message goes: through the mesh, straight back into its own tile, both or neither.
struct OutputRoute {
  std::optional<RouteId> route;
  bool loops_back = false;

  bool is_open() const { return route || loops_back; }
};

/// A tile's place in the tree of one population's reductions. The host is its root.
struct TreeNode {
  OutputRoute to_parent;
  std::size_t children = 0;
};

/// For a population that selects globally.
struct ReductionWiring {
  IndexedVector<TileId, TreeNode> tree;
  OutputRoute host_to_all;
  std::shared_ptr<const AddressMap> addresses;  ///< Null without a rule-addressed projection.
};

struct SliceWiring {
  std::vector<OutputRoute> spikes;  ///< For each of the slice's groups; see `Fanout`.
  OutputRoute markers;              ///< To every tile that any of its spikes can reach.
  std::size_t tiles_reached = 0;
  /// Neurons that all belong to one group, so that theirs need not be looked up. May be empty.
  Box interior{};
  std::uint32_t interior_group = 0;
};

struct TileWiring {
  std::vector<SliceId> slices;
  /// The slices whose spikes can come here, in ascending order.
  std::vector<SliceId> senders;
  /// Its place in the tree along which the ends of rounds are reported to the host.
  TileId parent;
  OutputRoute to_parent;
  std::size_t children = 0;
};

/// Who talks to whom under one mapping, and over which routes.
class Wiring {
 public:
  /// Adds the routes to `routes`, which must outlive it. Only tiles that are `is_own` can send
  /// spikes.
  Wiring(const Network& network, const Mapping& mapping, const NocSettings& noc, RouteTable& routes,
         const TileFilter& is_own = {});

  /// The mapping's slices, followed by one on the host for each stimulus.
  const Mapping& slices() const { return slices_; }
  const Fanout& fanout() const { return fanout_; }
  const Packetiser& packetiser(PopulationId source) const { return packetisers_[source]; }
  const SliceWiring& operator[](SliceId slice) const { return slice_wiring_[slice]; }
  const TileWiring& operator[](TileId tile) const { return tile_wiring_[tile]; }

  Pass passes() const { return passes_; }
  /// The cores that hold a slice.
  const std::vector<TileId>& used_cores() const { return used_cores_; }
  const OutputRoute& host_to_all() const { return host_to_all_; }
  const ReductionWiring& reduction(PopulationId population) const {
    return reductions_[population];
  }
  /// Such routes are too many to make beforehand, so each is made when it is first used.
  OutputRoute unicast(TileId source, TileId destination) const {
    return {routes_->find_unicast(source, destination)};
  }

 private:
  /// Without a loop, what a tile sends to itself passes through its router.
  void wire_slice(SliceId slice, bool has_loop);
  void wire_reduction(const Network& network, PopulationId population);

  RouteTable* routes_;
  Mapping slices_;
  Pass passes_;
  Fanout fanout_;
  IndexedVector<PopulationId, Packetiser> packetisers_;
  IndexedVector<SliceId, SliceWiring> slice_wiring_;
  IndexedVector<TileId, TileWiring> tile_wiring_;
  std::vector<TileId> used_cores_;
  OutputRoute host_to_all_;
  IndexedVector<PopulationId, ReductionWiring> reductions_;
};

}  // namespace spikeloom
