#pragma once

#include <cstddef>
#include <functional>

namespace spikeloom {

/// How a run may use the host's threads. No result depends on any of it.
struct Threads {
  std::size_t count = 1;
  /// Work that should take the host less than this is not worth another thread.
  double smallest_job_s = 1e-6;
  /// Called when there is first such work. May be empty.
  std::function<void()> on_start{};
};

/// The processors that this process may use.
std::size_t available_threads();

}  // namespace spikeloom
