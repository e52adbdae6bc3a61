#pragma once

#include "arch/chip.hpp"
#include "arch/faults.hpp"
#include "arch/layers_on_chip.hpp"
#include "arch/results.hpp"

namespace spikeloom {

class Partition;

struct ChipRun {
  const Chip& chip;
  Timing timing;
  const Network& network;
  const Mapping& mapping;
  SliceLayers layers;
  Driver& driver;
  Recorder& recorder;
  Ledger& ledger;
  std::uint64_t seed = 0;
  ChipFaults faults;  ///< Empty, or by core.
  /// Null if this process holds all chips.
  Partition* partition = nullptr;
  RecordingRequest recording;
  bool may_overwrite = false;
};

/// Builds the SystemC model, runs all the driver's samples, and fills in the times and the traffic.
/// Throws std::runtime_error, saying who waits for whom, if the chip stops before it has finished.
void run_on_chip(const ChipRun& run, HardwareResults& results);

}  // namespace spikeloom
