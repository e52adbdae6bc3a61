#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>

#include "arch/description/chip.hpp"
#include "arch/results.hpp"
#include "arch/watcher.hpp"
#include "base/ranks.hpp"
#include "base/threads.hpp"
#include "workloads/workload.hpp"

namespace spikeloom {

struct Options {
  Timing timing = Timing::fast;
  std::string mapper;  ///< The chip's own if empty.
  /// If a mapping or its file is given, it is checked and used, and no mapper runs.
  std::optional<Mapping> mapping;
  std::string mapping_file;
  std::uint64_t seed = 1;
  Observers observers;
  /// The processes that share a board. All call `simulate` alike, and only rank 0 gets results.
  /// Each one's observers see its own chips.
  Ranks* ranks = nullptr;
  /// What to keep in `HardwareResults::recording`. It changes no figure.
  RecordingRequest recording;
  /// Whether files that the chip's settings name, such as waveforms, may replace earlier ones.
  bool may_overwrite = false;
  /// Whether the process simulates nothing after this. The SystemC model is then left standing,
  /// because taking it apart takes a time that grows with the square of its modules.
  bool is_last = false;
  /// From `run_ideally` with the same workload and seed. It spares an inexact run that second one.
  const IdealRun* ideal = nullptr;
  /// Observers and the driver are called from the caller's thread alone.
  Threads threads{};
  /// The mapper that has made `mapping_file` under this chip's mapping settings, if that is known.
  /// The run then does not warn that those had no effect.
  std::string mapped_by{};
  Watcher* watcher = nullptr;
};

/// Runs a workload on a chip. It can be called any number of times, but by one thread at a time.
Results simulate(const Chip& chip, const Workload& workload, const Options& options = {});

/// What the network computes without hardware, to which an inexact run is compared.
IdealRun run_ideally(const Workload& workload, std::uint64_t seed, const Threads& threads = {});

/// The components that such a run could charge energy to. It builds the model, but runs nothing.
std::set<std::string> list_components(const Chip& chip, const Workload& workload,
                                      const Options& options = {});

}  // namespace spikeloom
