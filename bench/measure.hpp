#pragma once

#include <functional>

namespace spikeloom::bench {

struct Measurement {
  double seconds = 0;  ///< User and system time.
  double peak_mib = 0;
};

/// Runs `work` in a child process whose standard output is discarded, up to five times within about
/// ten seconds, and returns the fastest run. `work` returns the child's exit status.
Measurement measure(const std::function<int()>& work);

}  // namespace spikeloom::bench
