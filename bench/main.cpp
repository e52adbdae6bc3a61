// Times whole runs of the program, each beside a bare loop. An argument picks the cases whose names
// contain it. With `--against PROGRAM` before it, they are timed beside another build.

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>

#include <sys/wait.h>
#include "bench/cases.hpp"
#include "bench/comparison.hpp"
#include "bench/measure.hpp"
#include "bench/rates.hpp"

namespace spikeloom::bench {
namespace {

/// In a process of its own, so that the peak of memory is its own.
void run_apart(const std::string& name, const std::function<std::string()>& measure) {
  std::fflush(stdout);
  const pid_t child = fork();
  if (child == 0) {
    fmt::print("{}\n{}", name, measure());
    std::exit(0);
  }
  if (int status = 1; waitpid(child, &status, 0) != child || status != 0) {
    throw std::runtime_error(name + " failed");
  }
}

void run(const Case& benchmark) {
  std::vector<std::string> command{SPIKELOOM_PROGRAM};
  command.insert(command.end(), benchmark.arguments.begin(), benchmark.arguments.end());
  command.emplace_back("--quiet");
  if (benchmark.arguments.front() == "run") {
    command.emplace_back("--threads=1");
  }
  const Measurement ours = measure([&] { return become(command); });
  std::string bare;
  if (benchmark.bare_loop) {
    const double seconds = measure([&] { return benchmark.bare_loop() > 0 ? 0 : 1; }).seconds;
    bare = fmt::format("{:.3f} {:>5.0f}", seconds, ours.seconds / seconds);
  }
  fmt::print("{:<52} {:>8.3f} {:>5.0f} {:>15}  {}\n", benchmark.name, ours.seconds, ours.peak_mib,
             bare, benchmark.peer);
}

void run_all(const std::string& filter) {
  fmt::print("{:<52} {:>8} {:>5} {:>9} {:>5}  {}\n", "case", "CPU s", "MiB", "bare loop", "times",
             "peer");
  for (const Case& benchmark : all_cases()) {
    if (benchmark.is_chosen_by(filter)) {
      run(benchmark);
    }
  }
  for (const auto& [name, measure] : all_rates()) {
    if (name.find(filter) != std::string::npos) {
      run_apart(name, measure);
    }
  }
  compare_parallel_runs(filter);
}

}  // namespace
}  // namespace spikeloom::bench

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    if (arguments.size() >= 2 && arguments[0] == "--against") {
      spikeloom::bench::compare_with(arguments[1], arguments.size() > 2 ? arguments[2] : "");
    } else {
      spikeloom::bench::run_all(arguments.empty() ? "" : arguments[0]);
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
