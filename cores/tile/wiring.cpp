#include "cores/tile/wiring.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>

#include "base/arithmetic.hpp"
#include "cores/tile/detail/address_map.hpp"

namespace spikeloom {
namespace {

constexpr std::size_t tree_fan_in = 4;

IndexedVector<PopulationId, Packetiser> make_packetisers(const Network& network,
                                                         const PacketFormat& format) {
  std::set<PopulationId> read_by_position;
  for (const PopulationId id : network.populations().ids()) {
    for (const Projection& input : network.inputs_of(id)) {
      if (input.connectivity->shared_targets() != SharedTargets::all) {
        read_by_position.insert(input.source);
      }
    }
  }
  IndexedVector<PopulationId, Packetiser> packetisers;
  for (const PopulationId id : network.populations().ids()) {
    packetisers.add({format, read_by_position.contains(id)});
  }
  return packetisers;
}

OutputRoute open_output(TileId source, std::vector<TileId> destinations, RouteTable& routes,
                        bool has_loop = true) {
  OutputRoute output{.loops_back = has_loop && std::erase(destinations, source) > 0};
  if (!destinations.empty()) {
    output.route = routes.find(source, std::move(destinations));
  }
  return output;
}

Coord coord_of(std::int64_t channel, std::int64_t row, std::int64_t column) {
  return {static_cast<std::uint32_t>(channel), static_cast<std::uint32_t>(row),
          static_cast<std::uint32_t>(column)};
}

bool is_all_in_group(const Box& box, const GroupTable& table, std::uint32_t group) {
  bool holds = true;
  for (std::int64_t channel = box.channels.begin; channel < box.channels.end; ++channel) {
    for (std::int64_t row = box.rows.begin; holds && row < box.rows.end; ++row) {
      for (std::int64_t column = box.columns.begin; column < box.columns.end; ++column) {
        holds &= table[coord_of(channel, row, column)] == group;
      }
    }
  }
  return holds;
}

/// The box around a large slice's middle, as far as its row and its column stay in one group.
void find_interior(const NeuronSet& neurons, const GroupTable& table, SliceWiring& wiring) {
  constexpr std::int64_t least_neurons = 1024;
  if (!neurons.is_box() || neurons.size() < least_neurons || wiring.spikes.size() < 2) {
    return;
  }
  const Box& box = neurons.bounds();
  const auto group_at = [&](std::int64_t row, std::int64_t column) {
    return table[coord_of(box.channels.begin, row, column)];
  };
  const std::int64_t row = std::midpoint(box.rows.begin, box.rows.end - 1);
  const std::int64_t column = std::midpoint(box.columns.begin, box.columns.end - 1);
  const std::uint32_t group = group_at(row, column);
  const auto widen = [group](std::int64_t middle, Range limits, auto group_along) {
    Range run{middle, middle + 1};
    while (run.begin > limits.begin && group_along(run.begin - 1) == group) {
      --run.begin;
    }
    while (run.end < limits.end && group_along(run.end) == group) {
      ++run.end;
    }
    return run;
  };
  const Box interior{
      box.channels, widen(row, box.rows, [&](std::int64_t at) { return group_at(at, column); }),
      widen(column, box.columns, [&](std::int64_t at) { return group_at(row, at); })};
  if (is_all_in_group(interior, table, group)) {
    wiring.interior = interior;
    wiring.interior_group = group;
  }
}

using Join = std::function<void(TileId child, TileId parent)>;

/// Splits `cores` into a few runs. The first core of each is a child of `parent`, and the parent of
/// the rest.
void grow_tree(TileId parent, std::span<const TileId> cores, const Join& join) {
  const std::size_t run = divide_up(cores.size(), tree_fan_in);
  for (std::size_t first = 0; first < cores.size(); first += run) {
    join(cores[first], parent);
    grow_tree(cores[first], cores.subspan(first + 1, std::min(run, cores.size() - first) - 1),
              join);
  }
}

/// Below the host, and with neighbours in the same subtree.
void build_tree(const Topology& topology, std::vector<TileId> cores, const Join& join) {
  std::ranges::sort(cores, {}, [&](TileId core) { return z_order(topology.position(core)); });
  grow_tree(topology.host(), cores, join);
}

}  // namespace

Wiring::Wiring(const Network& network, const Mapping& mapping, const NocSettings& noc,
               RouteTable& routes, const TileFilter& is_own)
    : routes_(&routes),
      slices_(with_stimuli(network, mapping, routes.topology().host())),
      passes_(count_passes(mapping)),
      fanout_(network, slices_, routes.topology().host(), noc.delivery, is_own),
      packetisers_(make_packetisers(network, noc.packet)),
      slice_wiring_(slices_.size()),
      tile_wiring_(routes.topology().tiles()),
      reductions_(network.populations().size()) {
  for (const SliceId slice : slices_.ids()) {
    wire_slice(slice, !noc.has_bounded_queues);
    if (const Placement& placed = slices_[slice]; !is_own || is_own(placed.tile)) {
      find_interior(placed.neurons, fanout_.table_of(placed.population), slice_wiring_[slice]);
    }
  }
  const Topology& topology = routes.topology();
  for (const TileId core : topology.cores()) {
    if (!tile_wiring_[core].slices.empty()) {
      used_cores_.push_back(core);
    }
  }
  host_to_all_ = open_output(topology.host(), used_cores_, routes);
  build_tree(topology, used_cores_, [&](TileId child, TileId parent) {
    tile_wiring_[child].parent = parent;
    tile_wiring_[child].to_parent = {routes_->find(child, {parent})};
    ++tile_wiring_[parent].children;
  });
  for (const PopulationId id : network.populations().ids()) {
    if (!network[id].is_stimulus() && network[id].model->traits().selects_globally) {
      wire_reduction(network, id);
    }
  }
}

void Wiring::wire_slice(SliceId slice, bool has_loop) {
  RouteTable& routes = *routes_;
  const TileId source = slices_[slice].tile;
  tile_wiring_[source].slices.push_back(slice);
  std::set<TileId> reached;
  for (const std::vector<TileId>& destinations : fanout_.groups(slice)) {
    slice_wiring_[slice].spikes.push_back(open_output(source, destinations, routes, has_loop));
    reached.insert(destinations.begin(), destinations.end());
  }
  slice_wiring_[slice].markers =
      open_output(source, {reached.begin(), reached.end()}, routes, has_loop);
  slice_wiring_[slice].tiles_reached = reached.size();
  for (const TileId tile : reached) {
    tile_wiring_[tile].senders.push_back(slice);
  }
}

void Wiring::wire_reduction(const Network& network, PopulationId population) {
  const Topology& topology = routes_->topology();
  std::vector<TileId> cores;
  for (const Placement& slice : slices_) {
    if (slice.population == population) {
      cores.push_back(slice.tile);
    }
  }
  ReductionWiring& wiring = reductions_[population];
  wiring.host_to_all = open_output(topology.host(), cores, *routes_);
  wiring.tree = IndexedVector<TileId, TreeNode>(topology.tiles());
  build_tree(topology, cores, [&](TileId child, TileId parent) {
    wiring.tree[child].to_parent = {routes_->find(child, {parent})};
    ++wiring.tree[parent].children;
  });
  if (network.addressed_projection(population) != nullptr) {
    wiring.addresses = std::make_shared<AddressMap>(slices_, population, topology.tiles());
  }
}

}  // namespace spikeloom
