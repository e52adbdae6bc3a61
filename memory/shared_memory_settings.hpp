#pragma once

#include <cstdint>

#include "base/cost.hpp"

namespace spikeloom {

class Schema;

struct SharedMemorySettings {
  double capacity = 0;  ///< In bytes.
  std::int64_t latency_cycles = 0;
  std::int64_t bits_per_cycle = 0;
  bool prefetch = true;
  Cost energy_per_bit;

  /// Declares the keys below `shared_memory`.
  void declare(Schema& schema);
};

}  // namespace spikeloom
