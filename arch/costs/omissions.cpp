#include "arch/costs/omissions.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "noc/pathfinder.hpp"

namespace spikeloom {
namespace {

void add_new(const std::vector<std::string>& more, std::vector<std::string>& phrases) {
  std::ranges::copy_if(more, std::back_inserter(phrases), [&](const std::string& phrase) {
    return std::ranges::count(phrases, phrase) == 0;
  });
}

std::vector<std::string> omissions_of_cores(const Chip& chip, const HardwareResults& hardware) {
  std::vector<std::string> phrases;
  std::set<const CoreKind*> seen;
  const bool has_learnt = hardware.energy_by_component().contains(learning_component);
  for (const TileId id : chip.cores.ids()) {
    const CoreKind& kind = *chip.cores[id].kind;
    if (hardware.cores[id].layers.empty() || !seen.insert(&kind).second) {
      continue;
    }
    add_new(kind.omissions(), phrases);
    if (has_learnt) {
      add_new(kind.learning_omissions(), phrases);
    }
  }
  if (chip.power.floor) {
    std::erase_if(phrases, [](const std::string& phrase) { return phrase.starts_with("leakage"); });
  }
  return phrases;
}

}  // namespace

std::vector<std::string> list_omissions(const Workload& workload) {
  std::vector<std::string> phrases = workload.host_work;
  if (workload.dt_s && !workload.pacing.is_paced()) {
    phrases.emplace_back("idle time, since steps are not paced by dt without workload.real_time");
  }
  return phrases;
}

std::vector<std::string> list_omissions(const Chip& chip, const HardwareResults& hardware) {
  std::vector<std::string> phrases = omissions_of_cores(chip, hardware);
  bool lacks_routers = false;
  bool lacks_buffers = false;
  for (const TileId id : chip.cores.ids()) {
    const CoreKind& kind = *chip.cores[id].kind;
    const bool is_used = !hardware.cores[id].layers.empty();
    lacks_buffers |= hardware.cores[id].run_ahead_sums > 0 && kind.memory_bits() == unlimited;
    lacks_routers |= is_used && chip.cores_include_routers && !kind.includes_router();
  }
  const bool has_mesh = chip.noc.kind == Interconnect::mesh;
  const bool is_gated =
      chip.power.sleep_state() != nullptr || chip.power.unused == PowerSettings::Unused::off;
  const bool prices_shared_memory = chip.technology.scales && chip.shared_memory.is_on_chip;
  const bool outgrows_table =
      !chip.noc.routing_entries &&
      std::cmp_greater(hardware.routing_entries, chip.noc.reference.routing_entries);
  for (const auto& [phrase, is_left_out] :
       {std::pair{"how costs follow size, voltage and process", !chip.technology.scales},
        {"the routers of the crossbars", has_mesh && lacks_routers},
        {"memory for the sums of steps that are run ahead", lacks_buffers},
        {"routing tables beyond noc.reference.routing_entries", outgrows_table},
        {"keeping the routers of gated cores awake", has_mesh && is_gated},
        {"the shared memory's area and leakage",
         hardware.shared_memory_bytes > 0 && !prices_shared_memory},
        {"the storage's area and idle power",
         hardware.connection_lists == "storage" || hardware.storage_busy_s > 0},
        {"writing a pass's weights into the cores, and room for the spikes between passes",
         hardware.passes > 1},
        {"the area and idle power of links between chips", chip.topology.chip_count() > 1},
        {"the delay and area of wires that are longer than a mesh's", !chip.topology.is_mesh()},
        {"the buffers that put packets back in order", Pathfinder(chip.topology).can_reorder()},
        {"finding a dead link, and rewriting the routing tables", !chip.topology.faults().empty()},
        {"the host, the pads and the power supply", true}}) {
    if (is_left_out) {
      phrases.emplace_back(phrase);
    }
  }
  return phrases;
}

}  // namespace spikeloom
