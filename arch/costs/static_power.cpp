#include "arch/costs/static_power.hpp"

#include <algorithm>

#include "arch/costs/shared_parts.hpp"

namespace spikeloom {
namespace {

void charge_watts(Ledger& ledger, Owner owner, const char* item, const Cost& watts) {
  if (watts.value != 0) {
    ledger.charge_leakage(owner, item, watts);
  }
}

void charge_shared_parts(const Chip& chip, Ledger& ledger, double shared_bytes) {
  const std::string sram_source = chip.technology.sram_leakage_per_kib.source;
  charge_watts(ledger, {}, "shared memory",
               {shared_memory_footprint(chip, shared_bytes).leakage_w, sram_source});
  if (const std::optional<Cost>& floor = chip.power.floor) {
    ledger.charge_leakage({}, "idle floor",
                          chip.technology.at_supply(*floor, Dimension::power, chip.voltage_v),
                          chip.topology.chip_count());
  }
  const char* item =
      chip.cores_include_routers ? "router and FIFOs, less the reference's" : "router and FIFOs";
  for (const TileId id : chip.cores.ids()) {
    const double watts =
        router_change_for(chip.cores[id].kind->leakage_w(), chip.router_change.leakage_w);
    charge_watts(ledger, {.core = id}, item, {watts, "assumed"});
  }
}

/// What is left of a core's static power once it has been idle for long.
double idle_share(const Chip& chip, const CoreResult& core) {
  return core.layers.empty() ? chip.power.unused_share() : chip.power.idle_share();
}

void charge_wake_ups(const Chip& chip, const ChipContents& contents, Ledger& ledger,
                     const HardwareResults& hardware) {
  const SleepState* sleep = chip.power.sleep_state();
  for (const TileId id : chip.cores.ids()) {
    if (const std::uint64_t count = hardware.cores[id].wake_ups; sleep != nullptr && count > 0) {
      Cost energy = chip.technology.at_supply(sleep->wake_energy, Dimension::energy,
                                              chip.cores[id].voltage_v);
      const double area = area_with_router_m2(chip, contents, id);
      if (chip.technology.scales && area > 0) {
        energy.scale(take_ratio(energy.at.area_m2, area));
      }
      ledger.open_meter({.core = id}).count(ledger.list({"wake_ups", "core woken", energy}), count);
    }
  }
}

}  // namespace

void charge_leakage_of_cores(const Chip& chip, Ledger& ledger) {
  for (const TileId id : chip.cores.ids()) {
    chip.cores[id].kind->charge_leakage(ledger, id);
  }
}

void charge_static_power(const Chip& chip, const ChipContents& contents, Ledger& ledger,
                         HardwareResults& hardware) {
  charge_shared_parts(chip, ledger, hardware.shared_memory_bytes);
  charge_wake_ups(chip, contents, ledger, hardware);
  for (CoreResult& core : hardware.cores) {
    const double resting = core.layers.empty() ? 1 : ratio(core.asleep_s, hardware.duration_s);
    core.static_share = 1 - resting * (1 - idle_share(chip, core));
  }
  for (const LedgerLine& line : ledger.price(1)) {
    if (ledger.charges()[line.charge].basis == Charge::Basis::per_second) {
      const std::optional<TileId> core = line.owner.core;
      hardware.idle_power_w += line.joules * (core ? idle_share(chip, hardware.cores[*core]) : 1);
    }
  }
}

}  // namespace spikeloom
