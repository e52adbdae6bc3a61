#include "arch/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "arch/assembly/hardware_run.hpp"
#include "arch/ranks/agreement.hpp"
#include "base/log.hpp"
#include "network/engine/hardware_free.hpp"
#include "workloads/learnt_weights.hpp"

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

}  // namespace

Simulation::Simulation(const Chip& chip, const Workload& workload, Options options)
    : chip_(chip), workload_(workload), options_(std::move(options)) {
  if (options_.ranks != nullptr) {
    check_ranks_agree(*options_.ranks,
                      facts_of_run(provenance_of(chip, workload, options_), options_));
  }
  driver_ = workload.make_driver(options_.seed);
  if (options_.timing != Timing::none) {
    on_chip_ = std::make_unique<HardwareRun>(chip, workload, options_, *driver_);
  }
  if (options_.watcher != nullptr) {
    options_.watcher->start(*driver_, on_chip_ ? &on_chip_->hardware() : nullptr);
  }
  if (on_chip_) {
    log::detail(fmt::format("simulating {} cores", on_chip_->hardware().cores_used()));
    run_on_chip(on_chip_->chip_run(), on_chip_->hardware());
  } else if (gets_results()) {
    Recorder& recorder = without_chip_.emplace(workload.network, *driver_, options_.observers);
    run_hardware_free_on(options_.threads, workload.network, *driver_, recorder, options_.seed);
  }
  if (!gets_results()) {
    return;
  }
  answer_ = with_learnt_weights(driver_->answer(),
                                without_chip_ ? *without_chip_ : on_chip_->chip_run().recorder);
  if (on_chip_ && !on_chip_->is_exact()) {
    ideal_ = options_.ideal != nullptr ? *options_.ideal
                                       : run_ideally(workload, options_.seed, options_.threads);
  }
}

Simulation::~Simulation() = default;

Results Simulation::results() const {
  Results results{.provenance = provenance_of(chip_, workload_, options_)};
  if (!gets_results()) {
    return results;
  }
  if (without_chip_) {
    note_activity(*without_chip_, results);
    if (workload_.pacing.is_paced()) {
      results.warnings.emplace_back(
          "At --timing none there is no time, so the workload's rate has no effect.");
    }
  } else {
    on_chip_->report(results);
  }
  add_answer(results);
  return results;
}

std::optional<Results> Simulation::results_for(const Chip& other) const {
  Results results{.provenance = provenance_of(other, workload_, options_)};
  if (!on_chip_ || !gets_results() || !on_chip_->try_report_for(other, results)) {
    return std::nullopt;
  }
  add_answer(results);
  return results;
}

void Simulation::add_answer(Results& results) const {
  results.samples = driver_->sample_count();
  results.answer = answer_;
  std::ranges::copy(workload_.warnings, std::back_inserter(results.warnings));
  std::ranges::copy(answer_.warnings, std::back_inserter(results.warnings));
  results.ideal = ideal_;
  if (ideal_ && ideal_->spike_digest == results.spike_digest &&
      std::ranges::count(results.inexact_settings, "chip.numerics") > 0) {
    results.warnings.emplace_back(
        has_synthetic_spikes(workload_.network)
            ? "chip.numerics=device has changed no spike, since the events are synthetic."
            : "chip.numerics=device has changed no spike: the cores hold these numbers closely "
              "enough.");
  }
}

}  // namespace spikeloom
