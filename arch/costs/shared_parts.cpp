#include "arch/costs/shared_parts.hpp"

#include <algorithm>
#include <map>

#include "arch/planning/connection_lists.hpp"
#include "arch/planning/pass_loads.hpp"
#include "noc/router_costs.hpp"

namespace spikeloom {

void scale_shared_parts(Chip& chip, const CoreSpec& core) {
  const OperatingPoint point{chip.technology, chip.voltage_v, chip.clock_hz};
  chip.shared_memory.scale(point);

  const RouterSize router = widest_router(chip.noc, chip.topology);
  const Network empty;
  scale_hop_energies(chip.noc, router, core.kind->area_m2(chip.contents(empty, {}), TileId(0)));
  if (chip.noc.kind == Interconnect::mesh) {
    const Footprint included = chip.cores_include_routers
                                   ? footprint_per_core(chip.noc, chip.noc.reference, point)
                                   : Footprint{};
    chip.router_change = mean_footprint_per_core(chip.noc, chip.topology, point) + -1 * included;
  }
}

double router_change_for(double core_figure, double change) {
  constexpr double largest_router_share = 0.5;
  return std::max(change, -largest_router_share * core_figure);
}

double area_with_router_m2(const Chip& chip, const ChipContents& contents, TileId core) {
  const double own = chip.cores[core].kind->area_m2(contents, core);
  return own + router_change_for(own, chip.router_change.area_m2);
}

double shared_bytes_in_use(const Chip& chip, const Network& network, const Mapping& mapping) {
  std::int64_t bits = 0;
  std::map<std::pair<TileId, Pass>, std::int64_t> local_bits;
  for (const Placement& slice : mapping) {
    const CoreKind& kind = *chip.cores[slice.tile].kind;
    const SliceDemand demand = demand_of(network, slice.population, slice.neurons);
    bits += kind.shared_bits_for(demand);
    local_bits[{slice.tile, slice.pass}] += kind.needs(demand).memory_bits;
  }
  for (const auto& [place, needed] : local_bits) {
    bits += std::max<std::int64_t>(needed - chip.cores[place.first].kind->memory_bits(), 0);
  }
  return ratio(bits, 8) + shared_list_bytes(chip, network, mapping) +
         store_passes(chip, network, mapping).shared_bytes;
}

Footprint shared_memory_footprint(const Chip& chip, double bytes_in_use) {
  const SharedMemorySettings& memory = chip.shared_memory;
  if (!chip.technology.scales || !memory.is_on_chip) {
    return {};
  }
  const auto chips = static_cast<double>(chip.topology.chip_count());
  const Sram each{memory.is_sized ? memory.capacity : bytes_in_use / chips,
                  static_cast<double>(memory.bits_per_cycle)};
  return chips * chip.technology.sram_footprint(each, chip.voltage_v);
}

}  // namespace spikeloom
