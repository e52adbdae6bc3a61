#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "arch/load.hpp"
#include "arch/simulate.hpp"

namespace spikeloom::test {

using Settings = std::vector<std::string>;

struct LoggedSpike {
  Step step = 0;
  std::uint32_t population = 0;
  std::int64_t neuron = 0;

  auto operator<=>(const LoggedSpike&) const = default;
};

struct LoggedRun {
  Results results;
  std::vector<LoggedSpike> spikes;  ///< Sorted.
};

LoggedRun run_logged(const Chip& chip, const Workload& workload, Options options = {});

/// The chip with a mapper that only drafts, and keeps small networks on few cores. That is quick,
/// and does not follow each small change in a cost, so two runs can be compared closely.
Chip with_steady_mapping(Chip chip);

/// Runs a shipped or stored workload on `seneca`. Its mapping is a steady one, unless a setting is
/// about the mapping or the options name a mapper.
Results run(const std::string& workload, const Settings& settings, const Options& options = {});
Results run_on(const std::string& chip, const std::string& workload, const Settings& settings,
               const Options& options = {});

/// The optimiser's first draft, annealed but not improved.
Mapping draft_for(const Chip& chip, const Workload& workload);

/// A list of numbers in the result.
std::vector<double> numbers(const Results& results, const std::string& key);

/// How often the ledger counted one item.
std::uint64_t count_of(const Results& results, const std::string& component,
                       const std::string& item);

/// Throws if the run had no hardware.
const HardwareResults& hardware(const Results& results);

/// By component, without the leakage.
std::map<std::string, double> dynamic_energy(const Results& results);

/// The text of every file of results, to compare two runs to the last digit.
std::string all_results(const Results& results);

/// A setting's value, with its number doubled and its unit kept.
std::string doubled(const std::string& value);

/// A workload that plays fixed samples. Its result `observed` counts the spikes that it was shown.
Workload scripted(Network network, std::vector<Sample> samples);

}  // namespace spikeloom::test
