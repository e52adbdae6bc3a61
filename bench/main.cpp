// Times whole runs of the program, each beside a bare loop. An argument picks the cases whose names
// contain it. With `--against PROGRAM` before it, they are timed beside another build.

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <optional>
#include <utility>

#include <sys/wait.h>
#include "base/error.hpp"
#include "base/text.hpp"
#include "bench/cases.hpp"
#include "bench/comparison.hpp"
#include "bench/measure.hpp"
#include "bench/pairs.hpp"
#include "bench/ranks.hpp"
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
  Command command = Command{SPIKELOOM_PROGRAM} + benchmark.arguments + Command{"--quiet"};
  if (benchmark.arguments.front() == "run") {
    command.emplace_back("--threads=1");
  }
  const Measurement ours = measure([&] { return become(command); });
  std::string bare;
  if (benchmark.bare_loop) {
    const double seconds = measure([&] { return benchmark.bare_loop() > 0 ? 0 : 1; }).seconds;
    bare = fmt::format("{:.3f} {:>5.0f}", seconds, ours.seconds / seconds);
  }
  fmt::print("{:<56} {:>8.3f} {:>5.0f} {:>15}\n", benchmark.name, ours.seconds, ours.peak_mib,
             bare);
}

void run_all(Selection& selection) {
  std::string heading = fmt::format(
      "A bare loop does only the arithmetic, and the ratio is our time over its time.\n"
      "{:<56} {:>8} {:>5} {:>9} {:>5}\n",
      "case", "CPU s", "MiB", "bare, s", "ratio");
  for (const Case& benchmark : all_cases()) {
    if (selection.takes(benchmark)) {
      fmt::print("{}", std::exchange(heading, ""));
      run(benchmark);
    }
  }
  for (const auto& [name, measure] : all_rates()) {
    if (selection.takes(name)) {
      run_apart(name, measure);
    }
  }
  compare_sizes(selection);
  compare_parallel_runs(selection);
}

/// Removes an option and its value.
std::optional<std::string> take_option(Command& arguments, std::string_view name) {
  const auto option = std::ranges::find(arguments, name);
  if (arguments.end() - option < 2) {
    return std::nullopt;
  }
  std::string value = option[1];
  arguments.erase(option, option + 2);
  return value;
}

std::size_t take_pairs(Command& arguments) {
  const std::optional<std::string> given = take_option(arguments, "--pairs");
  const std::int64_t pairs = given ? parse_integer(*given).value_or(0) : usual_fewest_pairs;
  if (pairs < 1) {
    throw InputError({"--pairs"}, "this is no number of pairs", "Give one such as 15.");
  }
  return pairs;
}

void run_command(Command arguments) {
  if (!arguments.empty() && arguments.front() == watch_rank_flag) {
    watch_rank({arguments.begin() + 1, arguments.end()});
    return;
  }
  const std::string other = take_option(arguments, "--against").value_or("");
  const std::size_t pairs = other.empty() ? usual_fewest_pairs : take_pairs(arguments);
  if (arguments.size() > 1) {
    throw InputError({}, "there is more than one name", "Put a name with spaces in quotes.");
  }
  Selection selection(arguments.empty() ? "" : arguments.front());
  other.empty() ? run_all(selection) : compare_with(other, selection, pairs);
  selection.check_any_taken();
}

}  // namespace
}  // namespace spikeloom::bench

int main(int argc, char** argv) {
  try {
    spikeloom::bench::run_command({argv + 1, argv + argc});
  } catch (const spikeloom::InputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
