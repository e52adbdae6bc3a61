#pragma once

#include <chrono>
#include <functional>

#include "base/value.hpp"

namespace spikeloom {

/// What `--watch` prints: lines of JSON, so seldom that making them takes little of the time.
class WatchOutput {
 public:
  bool is_due() const { return Clock::now() >= due_; }
  void print(const std::function<Value()>& make);
  /// For a line that the next should follow soon.
  void print_opening(const Value& opening);

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point due_;
};

}  // namespace spikeloom
