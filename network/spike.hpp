#pragma once

#include <cstdint>
#include <limits>

#include "network/geometry.hpp"

namespace spikeloom {

/// The network's own time, which has nothing to do with any chip's clock.
using Step = std::int64_t;
/// Later than any step, with room to add a delay.
inline constexpr Step never = std::numeric_limits<Step>::max() / 2;

/// An address event. A binary spike has the value 1.
struct Spike {
  Coord at;
  std::int32_t value = 1;

  bool operator==(const Spike&) const = default;
};

}  // namespace spikeloom
