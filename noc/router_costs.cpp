#include "noc/router_costs.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "base/arithmetic.hpp"
#include "noc/topologies/router_graph.hpp"

namespace spikeloom {
namespace {

constexpr double link_share = 0.5;  // Of a hop's energy.

double port_count(const RouterSize& router) {
  return static_cast<double>(router.router_ports + router.cores);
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
  constexpr double buffer_share = 0.3;
  constexpr double switch_share = 0.15;
  constexpr double table_share = 0.05;
  const double area =
      take_ratio(energy.at.area_m2, core_area_m2 > 0 ? core_area_m2 : *energy.at.area_m2);
  const double link = std::sqrt(area * ratio(router.cores, reference.cores));
  const double buffer =
      std::sqrt(ratio(router.buffer_flits * router.virtual_channels, reference.buffer_flits));
  const double crossing = port_count(router) / port_count(reference);
  const double table = std::sqrt(ratio(router.routing_entries, reference.routing_entries));
  energy.scale(1 + link_share * (link - 1) + buffer_share * (buffer - 1) +
               switch_share * (crossing - 1) + table_share * (table - 1));
}

Footprint router_footprint(const NocSettings& noc, const RouterSize& router,
                           const OperatingPoint& point) {
  const double input_bits = port_count(router) * static_cast<double>(router.flit_bits);
  const double buffer_bits =
      input_bits * static_cast<double>(router.buffer_flits * router.virtual_channels);
  const double crosspoints = input_bits * port_count(router);
  const Footprint bit{point.at_supply(noc.router_area_per_bit, Dimension::area).value,
                      point.at_supply(noc.router_leakage_per_bit, Dimension::power).value};
  return (buffer_bits + crosspoints) * bit +
         point.technology.sram_footprint(routing_table(router), point.voltage_v);
}

Footprint fifos_footprint(const RouterSize& router, const OperatingPoint& point) {
  const auto fifo = [&](std::int64_t flits) {
    return point.technology.sram_footprint(memory_of(flits, router.flit_bits), point.voltage_v);
  };
  return fifo(router.input_fifo_flits) + fifo(router.output_fifo_flits);
}

/// The routers differ from `usual` only in their ports, and in whether they have cores.
std::vector<std::pair<RouterSize, std::size_t>> count_routers_by_size(const RouterSize& usual,
                                                                      const Topology& topology) {
  const std::size_t with_cores = topology.core_count() / usual.cores;
  std::map<std::pair<std::int64_t, std::int64_t>, std::size_t> counts;
  for (std::size_t router = 0; router < topology.routers(); ++router) {
    ++counts[{topology.graph().ports(router), router < with_cores ? usual.cores : 0}];
  }
  std::vector<std::pair<RouterSize, std::size_t>> sizes;
  for (const auto& [ports_and_cores, count] : counts) {
    RouterSize& size = sizes.emplace_back(usual, count).first;
    std::tie(size.router_ports, size.cores) = ports_and_cores;
  }
  return sizes;
}

}  // namespace

RouterSize router_size(const NocSettings& noc, int cores_per_router) {
  return {.flit_bits = noc.packet.flit_bits,
          .buffer_flits = noc.buffer_flits,
          .input_fifo_flits = noc.input_fifo_flits,
          .output_fifo_flits = noc.output_fifo_flits,
          .routing_entries = noc.routing_entries.value_or(noc.reference.routing_entries),
          .cores = cores_per_router,
          .virtual_channels = noc.virtual_channels};
}

std::uint64_t wire_share_of_bits(std::int64_t bits) {
  return static_cast<std::uint64_t>(std::ceil(link_share * static_cast<double>(bits)));
}

Sram mean_fifo(const RouterSize& router) {
  const Sram both = memory_of(router.input_fifo_flits + router.output_fifo_flits, router.flit_bits);
  return {both.bytes / 2, both.width_bits};
}

Footprint footprint_per_core(const NocSettings& noc, const RouterSize& router,
                             const OperatingPoint& point) {
  return ratio(1, router.cores) * router_footprint(noc, router, point) +
         fifos_footprint(router, point);
}

Footprint mean_footprint_per_core(const NocSettings& noc, const Topology& topology,
                                  const OperatingPoint& point) {
  const RouterSize usual = router_size(noc, topology.cluster().cores());
  Footprint all;
  for (const auto& [size, count] : count_routers_by_size(usual, topology)) {
    all = all + ratio(count, topology.core_count()) * router_footprint(noc, size, point);
  }
  return all + fifos_footprint(usual, point);
}

RouterSize widest_router(const NocSettings& noc, const Topology& topology) {
  const RouterSize usual = router_size(noc, topology.cluster().cores());
  RouterSize widest = usual;
  widest.router_ports = 0;
  for (const auto& [size, count] : count_routers_by_size(usual, topology)) {
    widest.router_ports =
        std::max(widest.router_ports, size.router_ports + size.cores - widest.cores);
  }
  return widest;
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
