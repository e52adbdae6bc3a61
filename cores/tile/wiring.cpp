#include "cores/tile/wiring.hpp"

#include <algorithm>
#include <set>

#include "base/arithmetic.hpp"

namespace spikeloom {
namespace {

constexpr std::size_t report_fan_in = 4;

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

OutputRoute open_output(TileId source, std::vector<TileId> destinations, RouteTable& routes) {
  OutputRoute output{.loops_back = std::erase(destinations, source) > 0};
  if (!destinations.empty()) {
    output.route = routes.find(source, std::move(destinations));
  }
  return output;
}

}  // namespace

Wiring::Wiring(const Network& network, const Mapping& mapping, const NocSettings& noc,
               RouteTable& routes)
    : slices_(with_stimuli(network, mapping, routes.topology().host())),
      fanout_(network, slices_, routes.topology().host(), noc.delivery),
      packetisers_(make_packetisers(network, noc.packet)),
      slice_wiring_(slices_.size()),
      tile_wiring_(routes.topology().tiles()) {
  for (const SliceId slice : slices_.ids()) {
    wire_slice(slice, routes);
  }
  const Topology& topology = routes.topology();
  for (const TileId core : topology.cores()) {
    if (!tile_wiring_[core].slices.empty()) {
      used_cores_.push_back(core);
    }
  }
  host_to_all_ = open_output(topology.host(), used_cores_, routes);

  std::vector<TileId> neighbourly = used_cores_;
  std::ranges::sort(neighbourly, {}, [&](TileId core) { return z_order(topology.position(core)); });
  build_report_tree(topology.host(), neighbourly, routes);
}

void Wiring::wire_slice(SliceId slice, RouteTable& routes) {
  const TileId source = slices_[slice].tile;
  tile_wiring_[source].slices.push_back(slice);
  std::set<TileId> reached;
  for (const std::vector<TileId>& destinations : fanout_.groups(slice)) {
    slice_wiring_[slice].spikes.push_back(open_output(source, destinations, routes));
    reached.insert(destinations.begin(), destinations.end());
  }
  slice_wiring_[slice].markers = open_output(source, {reached.begin(), reached.end()}, routes);
  slice_wiring_[slice].tiles_reached = reached.size();
  for (const TileId tile : reached) {
    tile_wiring_[tile].senders.push_back(slice);
  }
}

/// Splits `cores` into a few runs. The first core of each reports to `parent` for the rest.
void Wiring::build_report_tree(TileId parent, std::span<const TileId> cores, RouteTable& routes) {
  const std::size_t run = divide_up(cores.size(), report_fan_in);
  for (std::size_t first = 0; first < cores.size(); first += run) {
    const TileId leader = cores[first];
    tile_wiring_[leader].parent = parent;
    tile_wiring_[leader].to_parent = open_output(leader, {parent}, routes);
    ++tile_wiring_[parent].children;
    build_report_tree(leader, cores.subspan(first + 1, std::min(run, cores.size() - first) - 1),
                      routes);
  }
}

}  // namespace spikeloom
