#include "arch/faults/faults.hpp"

#include <fmt/core.h>
#include <cmath>
#include "base/text.hpp"

namespace spikeloom {

namespace {

Moment onset_of(const FaultSettings& settings, const Workload& workload) {
  if (settings.milestone.kind == Node::Kind::null) {
    return settings.onset;
  }
  const auto found = workload.milestones.find(settings.milestone.text);
  if (found == workload.milestones.end()) {
    throw InputError(settings.milestone.where,
                     "this workload has no moment called " + quote(settings.milestone.text),
                     "Write a time like '5 ms', 'step 100', or for cortex 'trained'.");
  }
  return {found->second};
}

/// By core, and then by lane.
std::vector<Fault> candidates_for(const FaultSettings& settings, const Chip& chip) {
  std::vector<Fault> candidates;
  for (const TileId core : chip.cores.ids()) {
    const std::int64_t lanes = chip.cores[core].kind->lanes();
    if (!settings.covers(chip.topology.position(core)) ||
        (lanes == 0 && settings.kind != FaultKind::dead_core)) {
      continue;
    }
    const std::int64_t last =
        breaks_one_lane(settings.kind) ? std::min(settings.lanes.second, lanes - 1) : 0;
    for (std::int64_t lane = settings.lanes.first; lane <= last; ++lane) {
      candidates.push_back({.kind = settings.kind,
                            .core = core,
                            .lane = static_cast<std::uint32_t>(lane),
                            .duty = settings.duty});
    }
  }
  if (candidates.empty() || settings.count > std::ssize(candidates)) {
    throw InputError(
        settings.where,
        fmt::format("the chip has {} parts that this fault can hit", candidates.size()),
        candidates.empty() ? "Aim it at cores with shaders, or use dead-core or bit flips, which "
                             "other cores take too. Check its 'x', 'y' and 'lanes'."
                           : "Lower its count, or widen its ranges.");
  }
  return candidates;
}

std::vector<std::size_t> place(const FaultSettings& settings, std::size_t parts,
                               RandomStream random) {
  const std::size_t count = settings.count.value_or(
      std::llround(settings.share.value_or(1) * static_cast<double>(parts)));
  if (settings.placement == FaultSettings::Placement::random) {
    return random.choose(count, parts);
  }
  std::vector<std::size_t> run(count);
  std::iota(run.begin(), run.end(), random.below(parts - count + 1));
  return run;
}

}  // namespace

ChipFaults draw_faults(const Chip& chip, const Workload& workload, std::uint64_t seed) {
  ChipFaults faults(chip.cores.size());
  for (std::size_t item = 0; item < chip.faults.size(); ++item) {
    const FaultSettings& settings = chip.faults[item];
    if (settings.flips_bits()) {
      continue;
    }
    const RandomStream random = RandomStream(seed, "faults").branch(item);
    const Moment onset = onset_of(settings, workload);
    const std::vector<Fault> candidates = candidates_for(settings, chip);
    for (const std::size_t part : place(settings, candidates.size(), random)) {
      Fault& fault = faults[candidates[part].core].emplace_back(candidates[part]);
      fault.item = item;
      fault.onset = onset;
      fault.random = random.branch(part);
    }
  }
  return faults;
}

}  // namespace spikeloom
