#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "arch/chip.hpp"
#include "arch/results.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

struct Options {
  Timing timing = Timing::fast;
  std::string mapper;  ///< The chip's own if empty.
  /// If given, it is checked and used, and no mapper runs.
  std::optional<Mapping> mapping;
  std::uint64_t seed = 1;
  Observers observers;
};

/// The checked mapping that `simulate` would run. Throws InputError if the network does not fit.
Mapping map_workload(const Chip& chip, const Workload& workload, const Options& options);

/// The size of the fullest routing table under a mapping. Throws InputError if it is too large.
std::size_t routing_entries_for(const Chip& chip, const Network& network, const Mapping& mapping);

/// What each core of the chip holds under a mapping. The figures of a run stay zero.
IndexedVector<TileId, CoreResult> describe_cores(const Chip& chip, const Network& network,
                                                 const Mapping& mapping);

/// Runs a workload on a chip. It can be called any number of times, but by one thread at a time.
Results simulate(const Chip& chip, const Workload& workload, const Options& options = {});

}  // namespace spikeloom
