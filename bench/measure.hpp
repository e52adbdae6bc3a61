#pragma once

#include <functional>
#include <string>
#include <vector>

namespace spikeloom::bench {

struct Measurement {
  double seconds = 0;  ///< User and system time.
  double peak_mib = 0;
  std::string output;  ///< What it wrote to standard output.
  double wall_seconds = 0;
};

/// Runs `work` in a child process. It returns the child's exit status, which must be 0. `what`
/// names it if that fails.
Measurement measure_once(const std::function<int()>& work, const std::string& what = "a benchmark");

/// The fastest of up to five such runs, within about ten seconds.
Measurement measure(const std::function<int()>& work);

/// Replaces this process with a program, which is the first of `command`. Returns only on failure.
int become(std::vector<std::string> command);

}  // namespace spikeloom::bench
