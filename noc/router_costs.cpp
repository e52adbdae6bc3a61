#include "noc/router_costs.hpp"

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "noc/topology.hpp"

namespace spikeloom {
namespace {

double port_count(const RouterSize& router) {
  return static_cast<double>(directions) + static_cast<double>(router.cores);
}

Sram memory_of(std::int64_t words, std::int64_t word_bits) {
  const auto width = static_cast<double>(word_bits);
  return {static_cast<double>(words) * width / 8, width};
}

Sram routing_table(const RouterSize& router) {
  return memory_of(router.routing_entries, PacketFormat::event_bits);
}

void scale_hop_energy(Cost& energy, const RouterSize& router, const RouterSize& reference,
                      double core_area_m2) {
  if (!energy.at.area_m2) {
    return;
  }
  constexpr double link_share = 0.5;
  constexpr double buffer_share = 0.3;
  constexpr double switch_share = 0.15;
  constexpr double table_share = 0.05;
  const double area =
      take_ratio(energy.at.area_m2, core_area_m2 > 0 ? core_area_m2 : *energy.at.area_m2);
  const double link = std::sqrt(area * ratio(router.cores, reference.cores));
  const double buffer = std::sqrt(ratio(router.buffer_flits, reference.buffer_flits));
  const double crossing = port_count(router) / port_count(reference);
  const double table = std::sqrt(ratio(router.routing_entries, reference.routing_entries));
  energy.scale(1 + link_share * (link - 1) + buffer_share * (buffer - 1) +
               switch_share * (crossing - 1) + table_share * (table - 1));
}

}  // namespace

RouterSize router_size(const NocSettings& noc, int cores_per_router) {
  return {.flit_bits = noc.packet.flit_bits,
          .buffer_flits = noc.buffer_flits,
          .input_fifo_flits = noc.input_fifo_flits,
          .output_fifo_flits = noc.output_fifo_flits,
          .routing_entries = noc.routing_entries.value_or(noc.reference.routing_entries),
          .cores = cores_per_router};
}

Sram mean_fifo(const RouterSize& router) {
  const Sram both = memory_of(router.input_fifo_flits + router.output_fifo_flits, router.flit_bits);
  return {both.bytes / 2, both.width_bits};
}

Footprint footprint_per_core(const NocSettings& noc, const RouterSize& router,
                             const OperatingPoint& point) {
  const auto sram = [&point](Sram memory) {
    return point.technology.sram_footprint(memory, point.voltage_v);
  };
  const double input_bits = port_count(router) * static_cast<double>(router.flit_bits);
  const double buffer_bits = input_bits * static_cast<double>(router.buffer_flits);
  const double crosspoints = input_bits * port_count(router);
  const Footprint bit{point.at_supply(noc.router_area_per_bit, Dimension::area).value,
                      point.at_supply(noc.router_leakage_per_bit, Dimension::power).value};
  const Footprint whole = (buffer_bits + crosspoints) * bit + sram(routing_table(router));
  return ratio(1, router.cores) * whole +
         sram(memory_of(router.input_fifo_flits, router.flit_bits)) +
         sram(memory_of(router.output_fifo_flits, router.flit_bits));
}

std::vector<Cost> mesh_clock_limits(const NocSettings& noc, const RouterSize& router,
                                    const Technology& technology) {
  const std::int64_t deepest =
      std::max({router.buffer_flits, router.input_fifo_flits, router.output_fifo_flits});
  const Sram largest = std::ranges::max(
      {memory_of(deepest, router.flit_bits), routing_table(router)}, {}, &Sram::bytes);
  return {noc.max_clock, technology.sram_clock_limit(largest)};
}

void scale_hop_energies(NocSettings& noc, const RouterSize& router, double core_area_m2) {
  scale_hop_energy(noc.energy_per_bit, router, noc.reference, core_area_m2);
  if (noc.y_energy_per_bit) {
    scale_hop_energy(*noc.y_energy_per_bit, router, noc.reference, core_area_m2);
  }
}

}  // namespace spikeloom
