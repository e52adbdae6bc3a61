#include "arch/simulate.hpp"

#include <fmt/core.h>

#include <map>
#include <set>

#include "arch/assembly.hpp"
#include "arch/faults.hpp"
#include "arch/mesh_results.hpp"
#include "arch/partition.hpp"
#include "arch/plan.hpp"
#include "base/log.hpp"
#include "base/registry.hpp"
#include "cores/wiring.hpp"
#include "workloads/engine/hardware_free.hpp"

namespace spikeloom {
namespace {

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
  return keys;
}

void count_cores_by_layer(const Mapping& mapping,
                          IndexedVector<PopulationId, LayerResult>& layers) {
  std::set<std::pair<PopulationId, TileId>> seen;
  for (const Placement& slice : mapping) {
    layers[slice.population].cores += seen.emplace(slice.population, slice.tile).second ? 1 : 0;
  }
}

void book_energy(const Ledger& ledger, HardwareResults& hardware,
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
  Strain strain{
      .could_spread = 2 * hardware.cores_used() <= hardware.cores.size() && busiest->neurons > 1,
      .is_unpacked =
          hardware.traffic.packets == hardware.traffic.flits && hardware.connection_lists.empty()};
  for (const EnergyItem& item : hardware.energy) {
    strain.counts[item.charge.component] += item.count;
  }
  return chip.cores[chip.topology.core_at(busiest->position)].kind->remedy(strain);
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

bool gets_results(const Options& options) {
  return options.ranks == nullptr || options.ranks->rank() == 0;
}

void run_with_hardware(const Chip& chip, const Workload& workload, const Options& options,
                       Driver& driver, Results& results) {
  results.inexact_settings = inexact_settings(chip, options.timing);
  const Plan plan(chip, workload,
                  {options.mapper, options.mapping, options.mapping_file, options.seed});
  results.provenance.mapper = plan.origin();
  results.provenance.input_hashes.insert(plan.input_hashes().begin(), plan.input_hashes().end());
  HardwareResults hardware{.area_m2 = chip.area_m2(plan.network(), plan.mapping()),
                           .energy_is_relative = chip.energy_is_relative,
                           .cores = plan.describe_cores()};
  Ledger ledger;
  std::optional<Partition> partition;
  if (options.ranks != nullptr) {
    partition.emplace(chip, *options.ranks, driver);
  }
  Recorder recorder(plan.network(), partition ? partition->driver() : driver, options.observers);
  // Wires carry no flits, so they have only one level of detail.
  const Timing timing = chip.noc.kind == Interconnect::wires ? Timing::fast : options.timing;
  run_on_chip({chip, timing, plan.network(), plan.mapping(), layers_on_chip(chip, plan, workload),
               driver, recorder, ledger, options.seed, draw_faults(chip, workload, options.seed),
               partition ? &*partition : nullptr, options.recording, options.may_overwrite},
              hardware);
  if (!gets_results(options)) {
    return;
  }
  note_activity(recorder, results);
  book_energy(chip.topology.chip_count() > 1 ? ledger.sorted() : ledger, hardware, results.layers);
  count_cores_by_layer(plan.mapping(), results.layers);
  hardware.published = published_estimate(chip, plan, hardware.cores, driver.sample_count());
  hardware.core_remedy = remedy_for_busiest_core(chip, hardware);
  if (plan.rounds_partial_sums()) {
    results.inexact_settings.emplace_back("chip.core.rows");
  }
  results.warnings = saturation_warnings(hardware, options.timing);
  warn_of_unused_kinds(chip, hardware, results.warnings);
  results.warnings.insert(results.warnings.end(), chip.warnings.begin(), chip.warnings.end());
  results.hardware = std::move(hardware);
}

}  // namespace

Results simulate(const Chip& chip, const Workload& workload, const Options& options) {
  Results results{.provenance = provenance_of(chip, workload, options)};
  const std::unique_ptr<Driver> driver = workload.make_driver(options.seed);
  if (options.timing != Timing::none) {
    run_with_hardware(chip, workload, options, *driver, results);
  }
  if (!gets_results(options)) {
    return results;
  }
  if (options.timing == Timing::none) {
    Recorder recorder(workload.network, *driver, options.observers);
    run_hardware_free(workload.network, *driver, recorder, ~std::uint64_t{0}, options.seed);
    note_activity(recorder, results);
  }
  results.samples = driver->sample_count();
  results.answer = driver->answer();
  for (const std::vector<std::string>* more :
       {&workload.warnings, &std::as_const(results.answer.warnings)}) {
    results.warnings.insert(results.warnings.end(), more->begin(), more->end());
  }
  if (!results.inexact_settings.empty()) {
    const Results ideal = simulate(chip, workload, {.timing = Timing::none, .seed = options.seed});
    results.ideal = {ideal.answer, ideal.spike_digest, ideal.activity()};
  }
  return results;
}

}  // namespace spikeloom
