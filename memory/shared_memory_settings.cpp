#include "memory/shared_memory_settings.hpp"

#include "base/settings/schema.hpp"

namespace spikeloom {

void SharedMemorySettings::declare(Schema& schema) {
  schema.quantity({"shared_memory.capacity", "64 MiB", "For what the cores keep there (assumed)"},
                  capacity, Dimension::memory, {0, 0x1p50});
  schema.integer(
      {"shared_memory.latency_cycles", "100", "From a request to its first bit (as in SENSIM)",
       condition::shared_memory_in_use},
      latency_cycles, {0, 1'000'000});
  schema.integer({"shared_memory.bits_per_cycle", "32", "Bandwidth, for all cores together",
                  condition::shared_memory_in_use},
                 bits_per_cycle, {1, 1 << 20});
  schema.flag(
      {"shared_memory.prefetch", "true", "Ask for a packet's data while it waits in the FIFO",
       condition::shared_memory_in_use},
      prefetch);
  schema.cost({"shared_memory.energy_per_bit",
               "20 pJ (assumed: 100 times local memory, as in SENSIM)", "One bit read or written"},
              energy_per_bit, Dimension::energy);
}

}  // namespace spikeloom
