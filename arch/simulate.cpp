#include "arch/simulate.hpp"

#include <fmt/core.h>

#include <set>

#include "arch/assembly.hpp"
#include "arch/mesh_results.hpp"
#include "base/log.hpp"
#include "base/registry.hpp"
#include "cores/wiring.hpp"
#include "workloads/engine/hardware_free.hpp"

namespace spikeloom {
namespace {

const std::string& mapper_for(const Chip& chip, const Options& options) {
  return options.mapper.empty() ? chip.mapper : options.mapper;
}

Provenance provenance_of(const Chip& chip, const Workload& workload, const Options& options) {
  Provenance provenance{.chip_name = chip.name,
                        .workload_name = workload.name,
                        .chip = chip.settings,
                        .workload = workload.settings,
                        .seed = options.seed,
                        .timing = options.timing,
                        .mapper = options.mapping ? "given" : mapper_for(chip, options),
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
                                        {"chip.numerics", chip.numerics == Numerics::device}}) {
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
    }
  }
  for (EnergyItem& item : hardware.energy) {
    item.joules = item.charge.joules_for(item.count, hardware.duration_s);
  }
}

}  // namespace

Mapping map_workload(const Chip& chip, const Workload& workload, const Options& options) {
  const MappingProblem problem = chip.mapping_problem(workload.network, options.seed);
  Mapping mapping =
      options.mapping
          ? *options.mapping
          : Registry<Mapper>::make(mapper_for(chip, options), {"--mapper"})->map(problem);
  check_mapping(problem, mapping);
  log::detail(fmt::format("mapped {} populations as {} slices",
                          workload.network.populations().size(), mapping.size()));
  return mapping;
}

std::size_t routing_entries_for(const Chip& chip, const Network& network, const Mapping& mapping) {
  RouteTable routes(chip.topology, chip.noc.multicast);
  const Wiring wiring(network, mapping, chip.noc, routes);
  return check_routing_tables(chip, routes);
}

IndexedVector<TileId, CoreResult> describe_cores(const Chip& chip, const Network& network,
                                                 const Mapping& mapping) {
  const auto used_bits = memory_used(chip.mapping_problem(network, 0), mapping);
  IndexedVector<TileId, CoreResult> cores;
  for (const TileId id : chip.cores.ids()) {
    const std::int64_t room = chip.cores[id].kind->memory_bits();
    cores.add({.position = chip.topology.position(id),
               .kind = chip.cores[id].kind_name,
               .memory_used_bits = std::min(used_bits[id], room),
               .memory_bits = room,
               .spilt_bits = std::max<std::int64_t>(used_bits[id] - room, 0)});
  }
  for (const Placement& slice : mapping) {
    CoreResult& core = cores[slice.tile];
    core.neurons += slice.neurons.size();
    if (std::ranges::find(core.layers, network[slice.population].name) == core.layers.end()) {
      core.layers.push_back(network[slice.population].name);
    }
  }
  return cores;
}

Results simulate(const Chip& chip, const Workload& workload, const Options& options) {
  const Network& network = workload.network;
  Results results{.provenance = provenance_of(chip, workload, options)};
  for (const Population& population : network.populations()) {
    results.layers.add({population.name, population.shape, population.is_stimulus()});
  }

  const std::unique_ptr<Driver> driver = workload.make_driver(options.seed);
  Recorder recorder(network, *driver, options.observers);
  if (options.timing == Timing::none) {
    run_hardware_free(network, *driver, recorder);
  } else {
    results.inexact_settings = inexact_settings(chip, options.timing);
    const Mapping mapping = map_workload(chip, workload, options);
    HardwareResults hardware{.area_m2 = chip.area_m2(),
                             .energy_is_relative = chip.energy_is_relative,
                             .cores = describe_cores(chip, network, mapping)};
    Ledger ledger;
    run_on_chip({chip, options.timing, network, mapping,
                 layers_on_chip(chip, workload, mapping, options.seed), *driver, recorder, ledger},
                hardware);
    book_energy(ledger, hardware, results.layers);
    count_cores_by_layer(mapping, results.layers);
    results.warnings = saturation_warnings(hardware, options.timing);
    results.hardware = std::move(hardware);
  }

  results.samples = driver->sample_count();
  results.answer = driver->answer();
  results.spike_digest = recorder.digest();
  for (const PopulationId id : results.layers.ids()) {
    results.layers[id].activity = recorder.activity()[id];
  }
  if (!results.inexact_settings.empty()) {
    const Results ideal = simulate(chip, workload, {.timing = Timing::none, .seed = options.seed});
    results.ideal = {ideal.answer, ideal.spike_digest, ideal.activity()};
  }
  return results;
}

}  // namespace spikeloom
