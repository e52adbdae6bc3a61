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
  std::uint64_t first_done_ = 0;
  double first_s_ = 0;
};

}  // namespace spikeloom
