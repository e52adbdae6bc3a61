#pragma once

#include <cstdint>
#include <string>

#include "base/ledger.hpp"
#include "cores/kind/chip_contents.hpp"
#include "cores/stepped/evaluation_settings.hpp"
#include "cores/stepped/health.hpp"
#include "cores/tile/pass_load.hpp"
#include "cores/tile/power_settings.hpp"
#include "cores/tile/recording.hpp"
#include "cores/tile/wiring.hpp"
#include "network/engine/recorder.hpp"
#include "network/pacing.hpp"
#include "noc/payload.hpp"
#include "noc/settings.hpp"
#include "noc/terminal.hpp"
#include "noc/timing.hpp"

namespace spikeloom {

class SharedMemory;
class Workers;
struct ContestContext;

/// What all the tiles of one run share.
struct RunContext {
  const Network& network;
  const Wiring& wiring;
  const RouteTable& routes;
  const NocSettings& noc;
  Timing timing;
  SharedMemory& shared_memory;
  Recorder& recorder;
  Ledger& ledger;
  EvaluationSettings evaluation;
  Ticks timer_period;
  double ticks_per_second;
  const ChipContents& contents;
  /// For each slice on a core, its layer as that core holds it.
  IndexedVector<SliceId, std::shared_ptr<const Layer>> layers;
  /// What each population has sent, with what only loops back.
  IndexedVector<PopulationId, TrafficSize> spike_traffic;
  PayloadPool payloads;
  Workspace workspace;
  /// Since the last sample ended: the spikes of slices that evaluated a step once more.
  std::int64_t extra_spikes = 0;
  /// By core. The cores note in it what became of each.
  IndexedVector<TileId, std::vector<Fault>> faults;
  ContestContext* contest = nullptr;  ///< Unused; it keeps released programs compiling.
  /// On a board, each chip's own. `shared_memory` is the first.
  std::vector<SharedMemory*> shared_memories;

  /// Null unless something is to be recorded.
  Recording* recording = nullptr;
  /// Whether a core that writes files of its own may replace earlier ones.
  bool may_overwrite = false;
  /// By chip: where the target lists of rule-addressed projections are. Empty if in the cores.
  std::vector<SharedMemory*> list_memories;
  Pacing pacing;
  SleepTimes sleep;  ///< Of the cores.
  /// For each population, the magnitudes of all the values that it has sent, joined by OR.
  IndexedVector<PopulationId, std::uint32_t> value_masks;
  /// Empty unless there are several passes.
  IndexedVector<SliceId, PassLoad> pass_loads;
  std::vector<SharedMemory*> weight_memories;  ///< By chip: where those loads' weights are.
  /// Null if the cores are to do all their computing at once, on the kernel's thread.
  Workers* workers = nullptr;

  bool moves_single_packets() const { return timing == Timing::cycle || noc.has_bounded_queues; }

  SharedMemory& shared_memory_of(TileId core) const {
    return shared_memories.empty() ? shared_memory
                                   : *shared_memories[routes.topology().chip_of(core)];
  }
};

struct TileContext {
  RunContext& run;
  TileId id;
  Clock clock;
  std::size_t lanes = 0;  ///< Those that its kind offers to faults.

  /// A name for the SystemC module.
  std::string module_name() const { return "tile_" + std::to_string(id.value()); }
};

struct TileStatistics {
  Ticks busy = 0;
  Ticks output_stall = 0;  ///< With nothing to do but wait for room in its output FIFO.
  Ticks memory_stall = 0;
  Ticks input_overflow = 0;  ///< At `fast`, for how long its input FIFO would have been full.
  std::uint64_t dropped_packets = 0;
  Activity activity;
  TrafficSize sync_traffic;  ///< Sent by this tile, with what only loops back.
  Ticks asleep = 0;          ///< Before its last wake-up.
  std::uint64_t wake_ups = 0;
  /// When it has gone to sleep, or will, if no more work comes.
  Ticks sleeps_from = end_of_time;
  std::int64_t run_ahead_sums = 0;       ///< See `Slice::run_ahead_sums`.
  std::uint64_t most_weight_writes = 0;  ///< To one synapse with a learning rule.
};

/// Anything that attaches to the mesh. It exchanges `Message`s through one socket pair.
class Tile : public sc_core::sc_module {
 public:
  virtual Terminal& terminal() = 0;
  /// Called once, after the last sample, to charge what it has done since its last message.
  virtual void finish(Ticks /*end*/) {}
  virtual TileStatistics statistics() const = 0;
  /// What keeps it from going on, for the message about a stuck simulation. Empty if it is idle.
  virtual std::string waiting_for() const = 0;
  /// Whether work on a spike takes it equally long if it is simulated after its time.
  virtual bool can_work_in_arrears() const { return true; }
  /// The packets that its input and its output each hold, if that stalls senders at `fast` too.
  virtual std::optional<std::int64_t> queue_packets() const { return std::nullopt; }
  /// Charges now what it would otherwise keep for `finish`. It changes no total.
  virtual void settle_accounts() {}

 protected:
  explicit Tile(const sc_core::sc_module_name& name) : sc_module(name) {}
};

}  // namespace spikeloom
