#include "bench/comparison.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <utility>

#include "bench/cases.hpp"
#include "bench/measure.hpp"

namespace spikeloom::bench {
namespace {

using Command = std::vector<std::string>;

Command operator+(Command first, const Command& more) {
  first.insert(first.end(), more.begin(), more.end());
  return first;
}

Measurement run_once(const Command& command) {
  return measure_once([&] { return become(command); });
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

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

/// Two to seven pairs, within about a minute. Which goes first changes from pair to pair.
void time_in_pairs(const std::string& name, const Command& theirs, const Command& ours,
                   double Measurement::* clock) {
  std::vector<double> their_times;
  std::vector<double> our_times;
  std::vector<double> gains;
  std::array<Measurement, 2> pair;
  auto& [their, our] = pair;
  for (double spent = 0; gains.size() < 2 || (gains.size() < 7 && spent < 40);) {
    for (const std::size_t turn : {gains.size() % 2, 1 - gains.size() % 2}) {
      pair.at(turn) = run_once(turn == 0 ? theirs : ours);
    }
    if (outcome_of(their) != outcome_of(our)) {
      throw std::runtime_error(name + ": the two sides give different results");
    }
    their_times.push_back(their.*clock);
    our_times.push_back(our.*clock);
    gains.push_back(their.*clock / our.*clock);
    spent += their.*clock + our.*clock;
  }
  fmt::print("{:<52} {:>7.2f} {:>7.2f} {:>5.2f} {:>5.2f}-{:<5.2f} {:>5} {:>6.0f} {:>6.0f}\n", name,
             median(their_times), median(our_times), median(gains), std::ranges::min(gains),
             std::ranges::max(gains), gains.size(), their.peak_mib, our.peak_mib);
}

void print_heading(const char* first, const char* second) {
  fmt::print("{:<52} {:>7} {:>7} {:>5} {:^11} {:>5} {:>6} {:>6}\n", "case", first, second, "gain",
             "range", "pairs", "MiB", "MiB");
}

std::filesystem::path temporary_mapping() {
  return std::filesystem::temp_directory_path() / fmt::format("spikeloom-bench-{}.yaml", getpid());
}

}  // namespace

void compare_parallel_runs(const std::string& filter) {
  const std::filesystem::path mapping = temporary_mapping();
  bool has_heading = false;
  for (const auto& [benchmark, uses_ranks] : parallel_cases()) {
    if (!benchmark.is_chosen_by(filter)) {
      continue;
    }
    if (!std::exchange(has_heading, true)) {
      print_heading("one, s", "two, s");
    }
    const Command run = Command{SPIKELOOM_PROGRAM} + benchmark.arguments +
                        Command{"--quiet", "--json"} +
                        map_with(SPIKELOOM_PROGRAM, benchmark.arguments, mapping);
    const Command parallel = uses_ranks ? Command{"mpirun", "--allow-run-as-root", "-n", "2"} + run
                                        : run + Command{"--threads=2"};
    time_in_pairs(benchmark.name, run + Command{"--threads=1"}, parallel,
                  &Measurement::wall_seconds);
    std::filesystem::remove(mapping);
  }
}

void compare_with(const std::string& other, const std::string& filter) {
  const std::filesystem::path mapping = temporary_mapping();
  print_heading("other s", "this s");
  for (const Case& benchmark : compared_cases()) {
    if (benchmark.is_chosen_by(filter)) {
      const Command arguments = benchmark.arguments + Command{"--quiet", "--json"} +
                                map_with(other, benchmark.arguments, mapping);
      time_in_pairs(benchmark.name, on_one_thread(other, arguments),
                    on_one_thread(SPIKELOOM_PROGRAM, arguments), &Measurement::seconds);
      std::filesystem::remove(mapping);
    }
  }
}

}  // namespace spikeloom::bench
