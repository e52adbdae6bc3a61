#include "memory/storage.hpp"

#include <algorithm>
#include <cmath>

namespace spikeloom {

Storage::Storage(const sc_core::sc_module_name& name, const StorageSettings& settings, Clock clock,
                 double clock_hz)
    : StorageAsMemory{{.capacity = settings.capacity,
                       .latency_cycles = std::llround(settings.latency_s * clock_hz),
                       .energy_per_bit = settings.energy_per_bit}},
      SharedMemory(name, as_memory, clock),
      settings_(settings),
      clock_hz_(clock_hz) {}

Cycles Storage::cycles_for(const TransferExtension& transfer) const {
  return to_ticks(clock_hz_ * std::max(ratio(transfer.requests, settings_.iops),
                                       ratio(transfer.bits, 8 * settings_.bytes_per_second)));
}

}  // namespace spikeloom
