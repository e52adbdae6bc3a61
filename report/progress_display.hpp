#pragma once

#include <chrono>
#include <cstdint>

namespace spikeloom {

/// Logs how far a run has come. A short run logs nothing, and a long one ever more rarely.
class ProgressDisplay {
 public:
  void operator()(std::uint64_t done, std::uint64_t total);

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double next_report_s_ = 2;
};

}  // namespace spikeloom
