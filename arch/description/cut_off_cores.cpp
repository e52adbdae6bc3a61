#include "arch/description/cut_off_cores.hpp"

#include <fmt/core.h>

#include "base/text.hpp"
#include "noc/pathfinder.hpp"

namespace spikeloom {
namespace {

std::string list_core_names(const Topology& topology, const std::vector<TileId>& cores) {
  constexpr std::size_t most_named = 16;
  std::vector<std::string> names;
  for (const TileId core : std::span(cores).first(std::min(cores.size(), most_named))) {
    names.push_back(topology.name(core));
  }
  const std::size_t others = cores.size() - names.size();
  return join(names, ", ") + (others > 0 ? fmt::format(" and {} more", others) : "");
}

}  // namespace

void retire_cut_off_cores(Chip& chip) {
  const Pathfinder paths(chip.topology);
  for (std::size_t era = 0; era < paths.eras(); ++era) {
    std::vector<TileId> cores;
    for (const TileId core : chip.topology.cores()) {
      if (paths.is_cut_off(core, era) && (era == 0 || !paths.is_cut_off(core, era - 1))) {
        cores.push_back(core);
        chip.cores[core].is_dead |= era == 0;
      }
    }
    if (cores.empty()) {
      continue;
    }
    const std::string names = list_core_names(chip.topology, cores);
    const double from_s = ratio(paths.start_of(era), chip.clock_hz);
    chip.warnings.push_back(
        era == 0 ? fmt::format("chip.noc.faults cut off {}, which will not be used.", names)
                 : fmt::format("At {}, chip.noc.faults cut off {}.",
                               format_quantity(from_s, Dimension::time), names));
  }
  if (paths.has_dead_links(0) && !paths.has_spare_channel() &&
      chip.settings["noc"]["routing"].as<std::string>() != "xy") {
    chip.warnings.push_back(fmt::format(
        "chip.noc.routing has no effect, since all packets follow the rule for detours. With {} "
        "virtual channels, only those that meet a dead link would.",
        paths.rule().channel_classes + 1));
  }
}

}  // namespace spikeloom
