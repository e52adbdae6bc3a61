#include "arch/simulate.hpp"

#include "arch/assembly/hardware_run.hpp"
#include "arch/simulation.hpp"
#include "network/engine/hardware_free.hpp"
#include "workloads/learnt_weights.hpp"

namespace spikeloom {

Results simulate(const Chip& chip, const Workload& workload, const Options& options) {
  return Simulation(chip, workload, options).results();
}

IdealRun run_ideally(const Workload& workload, std::uint64_t seed, const Threads& threads) {
  const std::unique_ptr<Driver> driver = workload.make_driver(seed);
  Recorder recorder(workload.network, *driver, {});
  run_hardware_free_on(threads, workload.network, *driver, recorder, seed);
  Results results;
  note_activity(recorder, results);
  return {with_learnt_weights(driver->answer(), recorder), results.spike_digest,
          results.activity()};
}

std::set<std::string> list_components(const Chip& chip, const Workload& workload,
                                      const Options& options) {
  const std::unique_ptr<Driver> driver = workload.make_driver(options.seed);
  const HardwareRun run(chip, workload, options, *driver);
  const Kernel kernel(chip.fastest_hz());
  const Assembly assembly(run.chip_run(), kernel);
  // These are listed only once a run is over.
  std::set<std::string> components{"leakage", "wake_ups", learning_component};
  for (const Charge& charge : run.chip_run().ledger.charges()) {
    components.insert(charge.component);
  }
  return components;
}

}  // namespace spikeloom
