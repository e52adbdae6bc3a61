// Times whole runs of the program, each beside a bare loop. An argument picks the cases whose names
// contain it.

#include <fmt/core.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>

#include <sys/wait.h>
#include "bench/cases.hpp"
#include "bench/measure.hpp"
#include "bench/rates.hpp"

namespace spikeloom::bench {
namespace {

int become_spikeloom(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), SPIKELOOM_PROGRAM);
  arguments.emplace_back("--quiet");
  std::vector<char*> argv(arguments.size() + 1);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    argv[i] = arguments[i].data();
  }
  return execv(argv.front(), argv.data());
}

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
  if (!benchmark.needs.empty() && !std::filesystem::exists(benchmark.needs)) {
    fmt::print("{:<52} skipped: set SPIKELOOM_REFERENCE_DIR\n", benchmark.name);
    return;
  }
  const Measurement ours = measure([&] { return become_spikeloom(benchmark.arguments); });
  std::string bare;
  if (benchmark.bare_loop) {
    const double seconds = measure([&] { return benchmark.bare_loop() > 0 ? 0 : 1; }).seconds;
    bare = fmt::format("{:.3f} {:>5.0f}", seconds, ours.seconds / seconds);
  }
  fmt::print("{:<52} {:>8.3f} {:>5.0f} {:>15}  {}\n", benchmark.name, ours.seconds, ours.peak_mib,
             bare, benchmark.peer);
}

}  // namespace
}  // namespace spikeloom::bench

int main(int argc, char** argv) {
  try {
    fmt::print("{:<52} {:>8} {:>5} {:>9} {:>5}  {}\n", "case", "CPU s", "MiB", "bare loop", "times",
               "peer");
    for (const auto& benchmark : spikeloom::bench::all_cases()) {
      if (argc < 2 || benchmark.name.find(argv[1]) != std::string::npos) {
        spikeloom::bench::run(benchmark);
        std::fflush(stdout);
      }
    }
    for (const auto& [name, measure] : spikeloom::bench::all_rates()) {
      if (argc < 2 || name.find(argv[1]) != std::string::npos) {
        spikeloom::bench::run_apart(name, measure);
      }
    }
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
