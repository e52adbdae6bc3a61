#include "tests/support/runs.hpp"

#include "arch/planning/plan.hpp"
#include "base/registry.hpp"
#include "mappers/soft_limits.hpp"
#include "report/run_files.hpp"

#include <algorithm>

namespace spikeloom::test {
namespace {

class Script : public Driver {
 public:
  explicit Script(std::vector<Sample> samples) : samples_(std::move(samples)) {}

  std::uint64_t sample_count() const override { return samples_.size(); }
  Sample sample(std::uint64_t index) override { return samples_[index]; }
  void observe(PopulationId /*population*/, Step /*step*/, std::span<const Spike> spikes) override {
    observed_ += spikes.size();
  }
  Answer answer() const override { return {.result = Value::Map{{"observed", observed_}}}; }

 private:
  std::vector<Sample> samples_;
  std::uint64_t observed_ = 0;
};

}  // namespace

LoggedRun run_logged(const Chip& chip, const Workload& workload, Options options) {
  LoggedRun run;
  options.observers.on_spikes = [&](PopulationId id, Step step, std::span<const Spike> spikes) {
    for (const Spike& spike : spikes) {
      run.spikes.push_back({step, id.value(), workload.network[id].shape.number(spike.at)});
    }
  };
  run.results = simulate(chip, workload, options);
  std::ranges::sort(run.spikes);
  return run;
}

Results run(const std::string& workload, const Settings& settings, const Options& options) {
  return run_on("seneca", workload, settings, options);
}

Results run_on(const std::string& chip, const std::string& workload, const Settings& settings,
               const Options& options) {
  const auto is_of_mapping = [](const std::string& setting) {
    return setting.find("mapping") != std::string::npos &&
           setting.find("pins") == std::string::npos;
  };
  const Chip loaded = load_chip(chip, settings);
  const bool is_left = !options.mapper.empty() || std::ranges::any_of(settings, is_of_mapping);
  const Workload network = load_workload(workload, settings);
  Chip steady = with_steady_mapping(loaded);
  if (network.network.contest() != nullptr) {
    steady.mapping.mapper = "even";
  }
  return simulate(is_left ? loaded : steady, network, options);
}

Chip with_steady_mapping(Chip chip) {
  chip.mapping.effort = 0;
  chip.mapping.measured_samples = 0;
  chip.mapping.grain = chip.mapping.grain.value_or(8000);
  return chip;
}

Mapping draft_for(const Chip& chip, const Workload& workload) {
  const Chip steady = with_steady_mapping(chip);
  const Plan plan(steady, workload);
  MappingProblem problem = plan.problem().with(chip.mapping);
  return draft_mapping(problem, *Registry<Mapper>::make("optimise"));
}

std::vector<double> numbers(const Results& results, const std::string& key) {
  std::vector<double> list;
  for (const Value& item : results.answer.result.at(key).as<Value::List>()) {
    const auto* whole = std::get_if<std::int64_t>(&item.content());
    list.push_back(whole != nullptr ? static_cast<double>(*whole) : item.as<double>());
  }
  return list;
}

std::uint64_t count_of(const Results& results, const std::string& component,
                       const std::string& item) {
  std::uint64_t count = 0;
  for (const EnergyItem& line : hardware(results).energy) {
    count += line.charge.component == component && line.charge.item == item ? line.count : 0;
  }
  return count;
}

const HardwareResults& hardware(const Results& results) {
  if (!results.hardware) {
    throw std::logic_error("the run had no hardware");
  }
  return *results.hardware;
}

std::map<std::string, double> dynamic_energy(const Results& results) {
  std::map<std::string, double> energy = hardware(results).energy_by_component();
  energy.erase("leakage");
  return energy;
}

std::string all_results(const Results& results) {
  std::string text;
  for (const OutputFile& file : make_run_files(results, summarise(results, {}))) {
    text += file.content;
  }
  return text;
}

std::string doubled(const std::string& value) {
  std::size_t digits = 0;
  const double number = std::stod(value, &digits);
  return std::to_string(2 * number) + value.substr(digits);
}

Workload scripted(Network network, std::vector<Sample> samples) {
  return {std::move(network), [samples = std::move(samples)](std::uint64_t /*seed*/) {
            return std::make_unique<Script>(samples);
          }};
}

}  // namespace spikeloom::test
