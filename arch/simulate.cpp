#include "arch/simulate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "arch/assembly/hardware_run.hpp"
#include "arch/ranks/agreement.hpp"
#include "base/log.hpp"
#include "network/engine/hardware_free.hpp"

namespace spikeloom {
namespace {

bool has_synthetic_spikes(const Network& network) {
  for (const PopulationId id : network.populations().ids()) {
    if (!network[id].is_stimulus() &&
        !needs_of(network, id).properties.contains(feature::computed_spikes)) {
      return true;
    }
  }
  return false;
}

void run_without_chip(const Network& network, Driver& driver, const Options& options,
                      Results& results) {
  Recorder recorder(network, driver, options.observers);
  run_hardware_free(network, driver, recorder, ~std::uint64_t{0}, options.seed);
  note_activity(recorder, results);
}

}  // namespace

Results simulate(const Chip& chip, const Workload& workload, const Options& options) {
  Results results{.provenance = provenance_of(chip, workload, options)};
  if (options.ranks != nullptr) {
    check_ranks_agree(*options.ranks, facts_of_run(results.provenance, options));
  }
  const std::unique_ptr<Driver> driver = workload.make_driver(options.seed);
  const bool gets_results = options.ranks == nullptr || options.ranks->rank() == 0;
  if (options.timing != Timing::none) {
    HardwareRun run(chip, workload, options, *driver);
    log::detail(fmt::format("simulating {} cores", run.hardware().cores_used()));
    run_on_chip(run.chip_run(), run.hardware());
    if (!gets_results) {
      return results;
    }
    run.report(results);
  } else if (!gets_results) {
    return results;
  } else {
    run_without_chip(workload.network, *driver, options, results);
    if (workload.pacing.is_paced()) {
      results.warnings.emplace_back(
          "At --timing none there is no time, so the workload's rate has no effect.");
    }
  }
  results.samples = driver->sample_count();
  results.answer = driver->answer();
  for (const std::vector<std::string>* more :
       {&workload.warnings, &std::as_const(results.answer.warnings)}) {
    results.warnings.insert(results.warnings.end(), more->begin(), more->end());
  }
  if (!results.inexact_settings.empty()) {
    results.ideal = options.ideal != nullptr ? *options.ideal : run_ideally(workload, options.seed);
    if (results.ideal->spike_digest == results.spike_digest &&
        std::ranges::count(results.inexact_settings, "chip.numerics") > 0) {
      results.warnings.emplace_back(
          has_synthetic_spikes(workload.network)
              ? "chip.numerics=device has changed no spike, since the events are synthetic."
              : "chip.numerics=device has changed no spike: the cores hold these numbers closely "
                "enough.");
    }
  }
  return results;
}

IdealRun run_ideally(const Workload& workload, std::uint64_t seed) {
  const std::unique_ptr<Driver> driver = workload.make_driver(seed);
  Results results;
  run_without_chip(workload.network, *driver, {.seed = seed}, results);
  return {driver->answer(), results.spike_digest, results.activity()};
}

std::set<std::string> list_components(const Chip& chip, const Workload& workload,
                                      const Options& options) {
  const std::unique_ptr<Driver> driver = workload.make_driver(options.seed);
  const HardwareRun run(chip, workload, options, *driver);
  const Kernel kernel(chip.fastest_hz());
  const Assembly assembly(run.chip_run(), kernel);
  // These two are listed only once a run is over.
  std::set<std::string> components{"leakage", "wake_ups"};
  for (const Charge& charge : run.chip_run().ledger.charges()) {
    components.insert(charge.component);
  }
  return components;
}

}  // namespace spikeloom
