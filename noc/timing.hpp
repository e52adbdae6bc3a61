#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace spikeloom {

enum class Timing : std::uint8_t {
  none,   ///< The network alone, without hardware.
  fast,   ///< Loosely timed: bursts of packets reserve their links ahead.
  cycle,  ///< Approximately timed: flits, credits, FIFOs and back-pressure.
};

/// In the order of `Timing`'s values.
inline std::vector<std::string> timing_names() {
  return {"none", "fast", "cycle"};
}

inline std::string name_of(Timing timing) {
  return timing_names()[static_cast<std::size_t>(timing)];
}

}  // namespace spikeloom
