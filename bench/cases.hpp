#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace spikeloom::bench {

struct Case {
  std::string name;
  std::vector<std::string> arguments;
  /// Empty where no simple loop does the same work.
  std::function<std::uint64_t()> bare_loop;
  /// Another simulator's time for the same work, on another computer; see docs/performance.md.
  std::string peer;
  /// A file without which the case is skipped.
  std::string needs;

  /// Whether its name holds `filter` and it can run. It says so if it has to be skipped.
  bool is_chosen_by(const std::string& filter) const;
};

std::vector<Case> all_cases();
/// Those that are timed against another build.
std::vector<Case> compared_cases();

struct ParallelCase {
  Case run;
  bool uses_ranks = false;  ///< Or else threads.
};

std::vector<ParallelCase> parallel_cases();

}  // namespace spikeloom::bench
