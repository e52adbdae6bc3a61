#include "arch/assembly/hardware_run.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "arch/assembly/mesh_results.hpp"
#include "arch/faults/faults.hpp"

namespace spikeloom {
namespace {

std::vector<std::string> inexact_settings(const Chip& chip, Timing timing) {
  const bool drops = chip.noc.flow_control == FlowControl::dropping;
  if (drops && timing != Timing::cycle) {
    throw InputError(chip.where,
                     "packets are dropped at full FIFOs, which fast timing does not have",
                     "Add --timing cycle, or set chip.noc.flow_control=lossless.");
  }
  std::vector<std::string> keys;
  for (const auto& [key, is_inexact] : {std::pair{"chip.noc.flow_control", drops},
                                        {"chip.evaluation.on", chip.evaluation.is_free_running()},
                                        {"chip.numerics", chip.numerics == Numerics::device},
                                        {"chip.faults", !chip.faults.empty()}}) {
    if (is_inexact) {
      keys.emplace_back(key);
    }
  }
  for (const CoreSpec& core : chip.cores) {
    if (std::string key = core.kind->inexact_setting();
        !key.empty() && std::ranges::count(keys, key) == 0) {
      keys.push_back(std::move(key));
    }
  }
  return keys;
}

void count_cores_by_layer(const Mapping& mapping,
                          IndexedVector<PopulationId, LayerResult>& layers) {
  std::set<std::pair<PopulationId, TileId>> seen;
  for (const Placement& slice : mapping) {
    layers[slice.population].cores += seen.emplace(slice.population, slice.tile).second ? 1 : 0;
  }
}

void price_energy(const Ledger& ledger, HardwareResults& hardware,
                  IndexedVector<PopulationId, LayerResult>& layers) {
  for (const Charge& charge : ledger.charges()) {
    hardware.energy.push_back({charge});
  }
  for (const LedgerLine& line : ledger.price(hardware.duration_s)) {
    hardware.energy[line.charge.value()].count += line.count;
    if (line.owner.core) {
      hardware.cores[*line.owner.core].energy_j += line.joules;
    }
    if (line.owner.layer) {
      layers[*line.owner.layer].energy_j += line.joules;
      layers[*line.owner.layer].energy_by_component_j[ledger.charges()[line.charge].component] +=
          line.joules;
    }
  }
  for (EnergyItem& item : hardware.energy) {
    item.joules = item.charge.joules_for(item.count, hardware.duration_s);
  }
}

std::string remedy_for_busiest_core(const Chip& chip, const HardwareResults& hardware) {
  const auto busiest = std::ranges::max_element(hardware.cores, {}, &CoreResult::busy_s);
  BottleneckInfo bottleneck{
      .could_spread = 2 * hardware.cores_used() <= hardware.cores.size() && busiest->neurons > 1,
      .is_unpacked =
          hardware.traffic.packets == hardware.traffic.flits && hardware.connection_lists.empty()};
  for (const EnergyItem& item : hardware.energy) {
    bottleneck.counts[item.charge.component] += item.count;
  }
  return chip.cores[chip.topology.core_at(busiest->position)].kind->remedy(bottleneck);
}

/// Someone who has put RTL or a crossbar on a chip would otherwise think that it had been tried.
void warn_of_unused_kinds(const Chip& chip, const HardwareResults& hardware,
                          std::vector<std::string>& warnings) {
  std::map<std::string, bool> is_used;
  for (const CoreResult& core : hardware.cores) {
    is_used[core.kind] |= core.neurons > 0;
  }
  for (const auto& [kind, used] : is_used) {
    const Value* usual = chip.settings.find("core.kind");
    if (!used && usual != nullptr && kind != usual->as<std::string>()) {
      warnings.push_back(fmt::format(
          "No core of kind '{}' holds anything. chip.mapping.pins can put layers there.", kind));
    }
  }
}

std::optional<RankPartition> partition_for(const Chip& chip, Ranks* ranks, Driver& driver) {
  return ranks == nullptr ? std::nullopt
                          : std::optional<RankPartition>(std::in_place, chip, *ranks, driver);
}

}  // namespace

HardwareRun::HardwareRun(const Chip& chip, const Workload& workload, const Options& options,
                         Driver& driver)
    : inexact_settings_(inexact_settings(chip, options.timing)),
      timing_(options.timing),
      plan_(chip, workload, {options.mapper, options.mapping, options.mapping_file, options.seed}),
      hardware_{.area_m2 = chip.area_m2(plan_.network(), plan_.mapping()),
                .energy_is_relative = chip.energy_is_relative,
                .cores = plan_.describe_cores()},
      partition_(partition_for(chip, options.ranks, driver)),
      recorder_(plan_.network(), partition_ ? partition_->driver() : driver, options.observers),
      // Wires carry no flits, so they have only one level of detail.
      run_{chip,
           chip.noc.kind == Interconnect::wires ? Timing::fast : options.timing,
           plan_.network(),
           plan_.mapping(),
           layers_on_chip(chip, plan_, workload),
           driver,
           recorder_,
           ledger_,
           options.seed,
           draw_faults(chip, workload, options.seed),
           partition_ ? &*partition_ : nullptr,
           options.recording,
           options.may_overwrite,
           options.is_last && inexact_settings_.empty() && !plan_.rounds_partial_sums()} {}

void HardwareRun::report(Results& results) {
  const Chip& chip = run_.chip;
  results.provenance.mapper = plan_.origin();
  results.provenance.input_hashes.insert(plan_.input_hashes().begin(), plan_.input_hashes().end());
  note_activity(recorder_, results);
  price_energy(chip.topology.chip_count() > 1 ? ledger_.sorted() : ledger_, hardware_,
               results.layers);
  count_cores_by_layer(plan_.mapping(), results.layers);
  hardware_.published =
      published_estimate(chip, plan_, hardware_.cores, run_.driver.sample_count());
  hardware_.core_remedy = remedy_for_busiest_core(chip, hardware_);
  results.inexact_settings = inexact_settings_;
  if (plan_.rounds_partial_sums()) {
    results.inexact_settings.emplace_back("chip.core.rows");
  }
  results.warnings = saturation_warnings(hardware_, timing_);
  warn_of_unused_kinds(chip, hardware_, results.warnings);
  results.warnings.insert(results.warnings.end(), chip.warnings.begin(), chip.warnings.end());
  results.hardware = std::move(hardware_);
}

Provenance provenance_of(const Chip& chip, const Workload& workload, const Options& options) {
  Provenance provenance{.chip_name = chip.name,
                        .workload_name = workload.name,
                        .chip = chip.settings,
                        .workload = workload.settings,
                        .seed = options.seed,
                        .timing = options.timing,

                        .input_hashes = chip.input_hashes};
  provenance.input_hashes.insert(workload.input_hashes.begin(), workload.input_hashes.end());
  return provenance;
}

void note_activity(const Recorder& recorder, Results& results) {
  results.spike_digest = recorder.digest();
  results.readings = recorder.readings();
  for (const PopulationId id : recorder.activity().ids()) {
    const Population& population = recorder.network()[id];
    results.layers.add({population.name, population.shape, population.is_stimulus(),
                        recorder.activity()[id], population.partial_sum_of.has_value()});
    if (!population.is_stimulus()) {
      results.layers[id].state_names = population.model->traits().state_names;
    }
  }
}

}  // namespace spikeloom
