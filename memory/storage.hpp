#pragma once

#include "memory/shared_memory.hpp"
#include "memory/storage_settings.hpp"

namespace spikeloom {

/// Comes first among the bases of `Storage`, since the other refers to it.
struct StorageAsMemory {
  SharedMemorySettings as_memory;
};

/// An SSD beside the mesh. Each request is a page, and it is as fast as its IOPS and its bandwidth
/// both allow.
class Storage : private StorageAsMemory, public SharedMemory {
 public:
  Storage(const sc_core::sc_module_name& name, const StorageSettings& settings, Clock clock,
          double clock_hz);

  std::string component() const override { return "storage"; }
  std::uint64_t page_bits() const override {
    return static_cast<std::uint64_t>(8 * settings_.page);
  }

 private:
  Cycles cycles_for(const TransferExtension& transfer) const override;

  const StorageSettings& settings_;
  double clock_hz_;
};

}  // namespace spikeloom
