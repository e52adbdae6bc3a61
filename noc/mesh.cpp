#include "noc/mesh.hpp"

#include "base/random.hpp"
#include "noc/kernel.hpp"
#include "noc/router_costs.hpp"

namespace spikeloom {

void Mesh::LooseTerminal::b_transport(tlm::tlm_generic_payload& transaction,
                                      sc_core::sc_time& delay) {
  Payload payload(transaction);
  mesh_.stamp(*payload, tile_);
  mesh_.enter({std::move(payload), mesh_.topology().injection(tile_), 0,
               mesh_.clock().cycle_at(now() + delay.value())});
  transaction.set_response_status(tlm::TLM_OK_RESPONSE);
}

tlm::tlm_sync_enum Mesh::LooseTerminal::nb_transport_fw(tlm::tlm_generic_payload& transaction,
                                                        tlm::tlm_phase& /*phase*/,
                                                        sc_core::sc_time& delay) {
  b_transport(transaction, delay);
  return tlm::TLM_COMPLETED;
}

tlm::tlm_sync_enum Mesh::LooseTerminal::nb_transport_bw(tlm::tlm_generic_payload& /*transaction*/,
                                                        tlm::tlm_phase& phase,
                                                        sc_core::sc_time& /*delay*/) {
  return phase == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED;
}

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
      traffic_{.flits_by_link = IndexedVector<LinkId, std::uint64_t>(topology().links())},
      serials_(topology().tiles()),
      send_away_(context.send_away),
      link_loads_(context.link_loads),
      recorded_(link_loads_ != nullptr ? topology().links() : 0),
      has_ways_(routes_.paths().eras() > 1 || routes_.paths().rule().variants > 1) {
  if (!topology().is_mesh()) {
    bit_on_longer_wire_ = context.ledger.list(
        {"noc", "longer wires, as bits over one hop", settings_.energy_per_bit});
  }
  if (topology().chip_count() > 1) {
    bit_between_chips_ =
        context.ledger.list({"chip_links", "bit", settings_.chip_link.energy_per_bit});
    chip_link_free_ = IndexedVector<LinkId, Cycles>(topology().links());
  }
}

MeshTraffic Mesh::traffic() const {
  MeshTraffic traffic = traffic_;
  for (const RouteId route : accounts_.ids()) {
    if (accounts_[route].flits == 0) {
      continue;
    }
    const bool has_counted_hops = counts_hops_of(routes_[route]);
    for (const Branch& branch : routes_[route].branches) {
      if (!has_counted_hops || !topology().is_hop(branch.link)) {
        traffic.flits_by_link[branch.link] += accounts_[route].flits;
      }
    }
  }
  return traffic;
}

void Mesh::charge(const Message& message) {
  charge_at(message, now());
}

void Mesh::charge_at(const Message& message, Ticks time) {
  if (message.is_unmeasured) {
    return;
  }
  watch_clock_at(time);
  while (message.route.value() >= accounts_.size()) {
    const Route& route = routes_[RouteId(accounts_.size())];
    const std::uint32_t along_x = route.hops - route.hops_along_y - route.hops_between_chips;
    accounts_.add({{along_x, route.hops_along_y, route.hops_between_chips, route.extra_length}});
  }
  RouteAccount& account = accounts_[message.route];
  account.flits += message.size.flits;
  charge_hops(message, account.hops.times(message.size.flits));
}

void Mesh::charge_hops(const Message& message, Hops flit_hops) {
  const std::uint64_t all = flit_hops.along_x + flit_hops.along_y + flit_hops.between_chips;
  traffic_.flit_hops += all;
  traffic_.sync_flit_hops += message.is_sync() ? all : 0;
  if (!message.is_sync() || (settings_.charges_sync && !message.is_recount)) {
    const Hops bits = flit_hops.times(settings_.packet.flit_bits);
    Meter& meter = meters_[message.layer()];
    meter.count(bit_hop_, bits.along_x);
    meter.count(bit_hop_along_y_, bits.along_y);
    meter.count(bit_between_chips_, bits.between_chips);
    if (flit_hops.extra_length > 0) {
      meter.count(bit_on_longer_wire_,
                  flit_hops.extra_length * wire_share_of_bits(settings_.packet.flit_bits));
    }
  }
}

void Mesh::count_on_link(LinkId link, const Message& message) {
  traffic_.flits_by_link[link] += message.is_unmeasured ? 0 : message.size.flits;
}

std::span<const RouteId> Mesh::ways_of(const Message& message, Cycles cycle) const {
  return keeping_exceptions([&] { return routes_.ways(message.route, cycle); });
}

std::uint64_t Mesh::lot_of(const Message& message) {
  return scramble(scramble(message.sender.value() + golden_step) + message.serial);
}

void Mesh::watch_clock() {
  watch_clock_at(now());
}

void Mesh::watch_clock_at(Ticks time) {
  if (link_loads_ != nullptr && link_loads_->bin_of(time) != link_loads_->bin_of(recorded_at_)) {
    record_loads();
    recorded_at_ = time;
  }
}

void Mesh::record_loads() {
  // Folding the routes in keeps the next call from going over those that have been idle since.
  traffic_ = Mesh::traffic();
  for (RouteAccount& account : accounts_) {
    account.flits = 0;
  }
  const MeshTraffic all = traffic();
  for (const LinkId link : IndexRange<LinkId>(link_loads_->rows())) {
    link_loads_->add(link.value(), recorded_at_,
                     static_cast<double>(all.flits_by_link[link] -
                                         std::exchange(recorded_[link], all.flits_by_link[link])));
  }
}

void Mesh::stamp(Message& message, TileId sender) {
  message.sender = sender;
  message.serial = ++serials_[sender];
}

void Mesh::cross(Payload payload, LinkId link, std::uint32_t branch, Cycles ready) {
  Cycles& free = chip_link_free_[link];
  free = std::max(free, ready) + settings_.chip_link_occupancy(payload->size.flits);
  Crossing crossing{std::move(payload), link, branch, free + settings_.chip_link_cycles()};
  if (!send_away_ || !send_away_(crossing)) {
    enter(std::move(crossing));
  }
}

}  // namespace spikeloom
