#pragma once

#include <cstdint>

namespace spikeloom {

/// How far the host lets the chip run before it waits for all cores. A barrier is the least of
/// both: one step of one sample.
struct RunAhead {
  std::int64_t steps = 1;
  std::int64_t samples = 1;
};

}  // namespace spikeloom
