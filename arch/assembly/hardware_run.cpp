#include "arch/assembly/hardware_run.hpp"

#include <algorithm>
#include <set>

#include "arch/assembly/detail/advice.hpp"
#include "arch/assembly/detail/setting_effects.hpp"
#include "arch/assembly/detail/unforeseen_activity.hpp"
#include "arch/assembly/mesh_results.hpp"
#include "arch/costs/detail/repricing.hpp"
#include "arch/costs/omissions.hpp"
#include "arch/costs/shared_parts.hpp"
#include "arch/costs/static_power.hpp"
#include "arch/costs/violations.hpp"
#include "arch/faults/faults.hpp"
#include "arch/ranks/agreement.hpp"
#include "mappers/mapping_file.hpp"

namespace spikeloom {
namespace {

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
  // For each charge that is drawn all the time, the count that was awake on average.
  IndexedVector<ChargeId, double> drawn(ledger.charges().size());
  for (const LedgerLine& line : ledger.price(hardware.duration_s)) {
    hardware.energy[line.charge.value()].count += line.count;
    const bool is_static = ledger.charges()[line.charge].basis == Charge::Basis::per_second;
    const double share =
        is_static && line.owner.core ? hardware.cores[*line.owner.core].static_share : 1;
    drawn[line.charge] += share * static_cast<double>(line.count);
    if (line.owner.core) {
      hardware.cores[*line.owner.core].energy_j += share * line.joules;
    }
    if (line.owner.layer) {
      layers[*line.owner.layer].energy_j += line.joules;
      layers[*line.owner.layer].energy_by_component_j[ledger.charges()[line.charge].component] +=
          line.joules;
    }
  }
  for (const ChargeId id : drawn.ids()) {
    EnergyItem& item = hardware.energy[id.value()];
    item.joules =
        ratio(drawn[id], item.count) * item.charge.joules_for(item.count, hardware.duration_s);
  }
}

std::optional<RankPartition> partition_for(const Chip& chip, Ranks* ranks, Driver& driver) {
  return ranks == nullptr ? std::nullopt
                          : std::optional<RankPartition>(std::in_place, chip, *ranks, driver);
}

RecordingRequest recording_for(const Options& options) {
  RecordingRequest request = options.recording;
  request.timeline |= options.watcher != nullptr;
  return request;
}

}  // namespace

HardwareRun::HardwareRun(const Chip& chip, const Workload& workload, const Options& options,
                         Driver& driver)
    : HardwareRun(chip, workload, options, driver,
                  std::make_unique<Plan>(
                      chip, workload,
                      MappingChoice{options.mapper, options.mapping, options.mapping_file,
                                    options.seed, options.ranks, options.mapped_by})) {}

HardwareRun::HardwareRun(const Chip& chip, const Workload& workload, const Options& options,
                         Driver& driver, std::unique_ptr<const Plan> plan)
    : timing_(options.timing),
      plan_(std::move(plan)),
      inexact_settings_(check_settings(chip, *plan_, options.timing)),
      hardware_{
          .area_m2 = chip.area_m2(plan_->network(), plan_->mapping()),
          .energy_is_relative = chip.energy_is_relative,
          .cores = plan_->describe_cores(),
          .voltage_v = chip.voltage_v,
          .shared_memory_bytes = shared_bytes_in_use(chip, plan_->network(), plan_->mapping()),
          .not_modelled = list_omissions(workload)},
      partition_(partition_for(chip, options.ranks, driver)),
      recorder_(plan_->network(), partition_ ? partition_->driver() : driver, options.observers),
      // Wires carry no flits, so they have only one level of detail.
      run_{chip,
           chip.noc.kind == Interconnect::wires ? Timing::fast : options.timing,
           plan_->network(),
           plan_->mapping(),
           layers_on_chip(chip, *plan_, workload),
           driver,
           recorder_,
           ledger_,
           options.seed,
           draw_faults(chip, workload, options.seed),
           partition_ ? &*partition_ : nullptr,
           recording_for(options),
           options.may_overwrite,
           options.is_last && is_exact(),
           workload.pacing,
           plan_->pass_store(),
           options.threads,
           options.watcher} {
  // A mapper's result comes from rank 0, but each rank has read a file for itself.
  if (options.ranks != nullptr && (options.mapping || !options.mapping_file.empty())) {
    check_ranks_agree(*options.ranks,
                      {{"the mapping", write_mapping(plan_->problem(), plan_->mapping())}});
  }
}

void HardwareRun::report(Results& results) {
  fill_in(run_.chip, ledger_, hardware_, results);
}

bool HardwareRun::try_report_for(const Chip& other, Results& results) const {
  if (unpriced_hash_.empty()) {
    unpriced_hash_ = hash_without_prices(run_.chip);
  }
  if (hash_without_prices(other) != unpriced_hash_) {
    return false;
  }
  std::optional<Ledger> ledger = reprice(ledger_, run_.chip, other);
  if (!ledger) {
    return false;
  }
  charge_leakage_of_cores(other, *ledger);
  HardwareResults hardware = hardware_;
  hardware.area_m2 = other.area_m2(plan_->network(), plan_->mapping());
  fill_in(other, std::move(*ledger), std::move(hardware), results);
  return true;
}

void HardwareRun::fill_in(const Chip& chip, Ledger ledger, HardwareResults measured,
                          Results& results) const {
  results.provenance.mapper = plan_->origin();
  results.provenance.input_hashes.insert(plan_->input_hashes().begin(),
                                         plan_->input_hashes().end());
  note_activity(recorder_, results);
  HardwareResults& hardware = results.hardware.emplace(std::move(measured));
  const ChipContents contents = chip.contents(plan_->network(), plan_->mapping());
  charge_static_power(chip, contents, ledger, hardware);
  price_energy(chip.topology.chip_count() > 1 ? ledger.sorted() : ledger.by_owner(), hardware,
               results.layers);
  count_cores_by_layer(plan_->mapping(), results.layers);
  hardware.published = published_estimate(chip, *plan_, hardware.cores, run_.driver.sample_count());
  hardware.bottleneck = explain_bottleneck(chip, contents, ledger, results.layers, hardware);
  hardware.violations = design_violations(chip, contents, hardware.area_m2);
  std::ranges::move(check_run(chip, *plan_, contents, hardware),
                    std::back_inserter(hardware.violations));
  std::ranges::move(list_omissions(chip, hardware), std::back_inserter(hardware.not_modelled));
  hardware.standing = chip.standing;
  hardware.has_bounded_queues = chip.noc.has_bounded_queues;
  results.inexact_settings = inexact_settings_;
  results.warnings = saturation_warnings(hardware, timing_);
  std::ranges::move(warn_of_late_faults(chip, hardware.duration_s),
                    std::back_inserter(results.warnings));
  std::ranges::move(idle_setting_warnings(chip, *plan_, timing_, run_.driver, hardware),
                    std::back_inserter(results.warnings));
  if (const std::optional<std::string> warning =
          warn_of_unforeseen_activity(*plan_, recorder_.activity(), run_.driver.sample_count());
      warning && is_exact()) {
    results.warnings.push_back(*warning);
  }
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
