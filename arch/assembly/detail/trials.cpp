#include "arch/assembly/detail/trials.hpp"

#include <algorithm>
#include <memory>
#include <numeric>

#include "arch/assembly/detail/critical_path.hpp"
#include "arch/assembly/hardware_run.hpp"

namespace spikeloom {
namespace {

/// Another driver's samples, as far as they lie before one step.
class Excerpt : public Driver {
 public:
  Excerpt(std::unique_ptr<Driver> whole, Step end) : whole_(std::move(whole)), end_(end) {}

  std::uint64_t whole_count() const { return whole_->sample_count(); }
  std::uint64_t sample_count() const override { return count_.value_or(whole_count()); }

  Sample sample(std::uint64_t index) override {
    Sample sample = whole_->sample(index);
    // The samples that would bring a late answer out may be missing.
    sample.lag = 0;
    if (sample.end >= end_) {
      count_ = index + 1;
      sample.end = end_;
      std::erase_if(sample.stimuli, [this](const Stimulus& late) { return late.step >= end_; });
    }
    return sample;
  }

  void observe(PopulationId population, Step step, std::span<const Spike> spikes) override {
    whole_->observe(population, step, spikes);
  }
  Answer answer() const override { return {}; }
  bool is_adaptive() const override { return whole_->is_adaptive(); }

 private:
  std::unique_ptr<Driver> whole_;
  Step end_;
  std::optional<std::uint64_t> count_;
};

Chip without_flaws(Chip chip) {
  chip.faults.clear();
  chip.numerics = Numerics::ideal;
  chip.noc.flow_control = FlowControl::lossless;
  return chip;
}

double expected_latency_s(const std::vector<double>& latencies, std::uint64_t all_samples) {
  const double first = weight_of_first_sample(latencies.size(), all_samples);
  const double later = std::accumulate(latencies.begin() + 1, latencies.end(), 0.0);
  return first * latencies.front() + (1 - first) * ratio(later, latencies.size() - 1);
}

Trial run_trial(const Chip& chip, const Workload& workload, std::unique_ptr<const Plan> plan,
                Step end, bool finds_path) {
  const Options options{.seed = plan->problem().seed, .recording = {.traces = finds_path}};
  Excerpt excerpt(workload.make_driver(options.seed), end);
  HardwareRun run(chip, workload, options, excerpt, std::move(plan));
  run_on_chip(run.chip_run(), run.hardware());
  Results results;
  run.report(results);
  const HardwareResults hardware = std::move(results.hardware).value_or(HardwareResults{});
  Trial trial{ratio(hardware.energy_j(), excerpt.sample_count()),
              expected_latency_s(hardware.latencies_s, excerpt.whole_count()),
              hardware.violations.empty()};
  trial.lateness_s = hardware.worst_lateness_s;
  if (finds_path) {
    trial.critical_path = find_critical_path(*hardware.recording);
  }
  return trial;
}

}  // namespace

decltype(MappingProblem::try_out) make_trials(const Chip& chip, const Workload& workload,
                                              const MappingProblem& problem) {
  const auto allows = [](const CoreSpec& core) { return core.kind->allows_trials(); };
  if (!std::ranges::all_of(chip.cores, allows)) {
    return {};
  }
  return [ideal = without_flaws(chip), &workload, &problem](
             const Mapping& mapping, Step end, bool finds_path) -> std::optional<Trial> {
    try {
      return run_trial(ideal, workload, std::make_unique<Plan>(ideal, problem, mapping), end,
                       finds_path);
    } catch (const InputError& /*refusal*/) {
      return std::nullopt;  // If no mapping escapes it, the run itself will report it.
    }
  };
}

}  // namespace spikeloom
