#include "bench/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "bench/pairs.hpp"
#include "bench/ranks.hpp"

namespace spikeloom::bench {
namespace {

const Command summary_only{"--quiet", "--json"};

std::function<Measurement()> running(const Command& command) {
  return [command] { return run_once(command); };
}

/// A build from before `--threads` has only one.
Command on_one_thread(const std::string& program, const Command& arguments) {
  const std::string help = run_once({program, arguments.front(), "--help"}).output;
  const bool has_threads = help.find("--threads") != std::string::npos;
  return Command{program} + arguments + (has_threads ? Command{"--threads", "1"} : Command{});
}

/// The arguments that make a run use the mapping of `program`, which goes into `file`.
Command map_with(const std::string& program, Command arguments, const std::string& file) {
  if (arguments.front() != "run") {
    return {};
  }
  arguments.front() = "map";
  if (const auto timing = std::ranges::find(arguments, "--timing"); timing != arguments.end()) {
    arguments.erase(timing, timing + 2);
  }
  run_once(Command{program} + arguments +
           Command{"--set", "chip.mapping.grain=0", "--quiet", "--force", "--out", file});
  return {"--mapping", file};
}

/// A study of the mesh has no spikes, so its packets' mean latency stands in for them.
nlohmann::json outcome_of(const Measurement& run) {
  const nlohmann::json summary = nlohmann::json::parse(run.output);
  return summary.at(summary.contains("spike_digest") ? "spike_digest" : "mean_latency_cycles");
}

void check_same_outcome(const Measurement& first, const Measurement& second) {
  if (outcome_of(first) != outcome_of(second)) {
    throw std::runtime_error(fmt::format("The two sides give different results: {} and {}.",
                                         outcome_of(first).dump(), outcome_of(second).dump()));
  }
}

double flit_hops_of(const Command& run) {
  return nlohmann::json::parse(run_once(run).output).at("counts").at("flit_hops");
}

void compare_growth(const GrowthCase& growth, PairTable& table) {
  const Command larger = on_one_thread(SPIKELOOM_PROGRAM, growth.larger + summary_only);
  const Command smaller = on_one_thread(SPIKELOOM_PROGRAM, growth.smaller + summary_only);
  table.add({growth.name, running(larger), running(smaller)});
  fmt::print("  flit-hops grow {:.1f} times\n", flit_hops_of(larger) / flit_hops_of(smaller));
}

void compare_priced_sweep(const std::string& name, PairTable& table) {
  const auto sweep = [] {
    const std::string study = SPIKELOOM_SOURCE_DIR "/bench/thousand_prices.yaml";
    const ScratchFolder folder;
    return run_once(
        {SPIKELOOM_PROGRAM, "sweep", study, "--jobs=1", "--quiet", "--out", folder / "sweep"});
  };
  const Command run = on_one_thread(SPIKELOOM_PROGRAM, {"run", "seneca", "pilotnet", "--quiet"});
  table.add({name, sweep, running(run), &Measurement::wall_seconds});
}

}  // namespace

void compare_with(const std::string& other, Selection& selection, std::size_t fewest_pairs) {
  const ScratchFolder folder;
  PairTable table("other, s", "this, s", "gain", fewest_pairs);
  for (const Case& benchmark : compared_cases()) {
    if (selection.takes(benchmark)) {
      const Command arguments = benchmark.arguments + summary_only +
                                map_with(other, benchmark.arguments, folder / "mapping.yaml");
      table.add({benchmark.name, running(on_one_thread(other, arguments)),
                 running(on_one_thread(SPIKELOOM_PROGRAM, arguments)), &Measurement::seconds,
                 check_same_outcome});
    }
  }
}

void compare_parallel_runs(Selection& selection) {
  const ScratchFolder folder;
  PairTable table("one, s", "two, s", "gain");
  for (const auto& [benchmark, uses_ranks] : parallel_cases()) {
    if (selection.takes(benchmark)) {
      const Command run = Command{SPIKELOOM_PROGRAM} + benchmark.arguments + summary_only +
                          map_with(SPIKELOOM_PROGRAM, benchmark.arguments, folder / "mapping.yaml");
      const Command parallel = uses_ranks ? launcher_of(2) + run : run + Command{"--threads=2"};
      table.add({benchmark.name, running(run + Command{"--threads=1"}), running(parallel),
                 &Measurement::wall_seconds, check_same_outcome});
    }
  }
}

void compare_sizes(Selection& selection) {
  PairTable table("large, s", "small, s", "times");
  for (const GrowthCase& growth : growth_cases()) {
    if (selection.takes(growth.name)) {
      compare_growth(growth, table);
    }
  }
  if (const std::string name = "Sweep of 1,000 prices of PilotNet, beside one run";
      selection.takes(name)) {
    compare_priced_sweep(name, table);
  }
}

}  // namespace spikeloom::bench
