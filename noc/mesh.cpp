#include "noc/mesh.hpp"

namespace spikeloom {

Mesh::Mesh(const sc_core::sc_module_name& name, const MeshContext& context)
    : sc_module(name),
      settings_(context.settings),
      routes_(context.routes),
      clock_(context.clock),
      bit_hop_(context.ledger.list({"noc", "bit over one hop", settings_.energy_per_bit})),
      bit_hop_along_y_(settings_.y_energy_per_bit
                           ? context.ledger.list(
                                 {"noc", "bit over one hop along y", *settings_.y_energy_per_bit})
                           : bit_hop_),
      meters_(context.ledger, std::nullopt),
      traffic_{.flits_by_link = IndexedVector<LinkId, std::uint64_t>(topology().links())} {}

MeshTraffic Mesh::traffic() const {
  MeshTraffic traffic = traffic_;
  for (const RouteId route : IndexRange<RouteId>(flits_by_route_.size())) {
    for (const Branch& branch : routes_[route].branches) {
      traffic.flits_by_link[branch.link] += flits_by_route_[route.value()];
    }
  }
  return traffic;
}

void Mesh::charge(const Message& message) {
  const Route& route = routes_[message.route];
  if (message.route.value() >= flits_by_route_.size()) {
    flits_by_route_.resize(message.route.value() + 1);
  }
  flits_by_route_[message.route.value()] += message.size.flits;
  charge_hops(message, message.size.flits * (route.hops - route.hops_along_y),
              message.size.flits * route.hops_along_y);
}

void Mesh::charge_hops(const Message& message, std::uint64_t flits_along_x,
                       std::uint64_t flits_along_y) {
  traffic_.flit_hops += flits_along_x + flits_along_y;
  traffic_.sync_flit_hops += message.is_sync() ? flits_along_x + flits_along_y : 0;
  if (!message.is_sync() || settings_.charges_sync) {
    Meter& meter = meters_[message.layer()];
    meter.count(bit_hop_, flits_along_x * settings_.packet.flit_bits);
    meter.count(bit_hop_along_y_, flits_along_y * settings_.packet.flit_bits);
  }
}

}  // namespace spikeloom
