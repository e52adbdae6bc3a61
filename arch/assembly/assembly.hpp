#pragma once

#include "arch/description/chip.hpp"
#include "arch/faults/faults.hpp"
#include "arch/planning/layers_on_chip.hpp"
#include "arch/results.hpp"
#include "base/threads.hpp"
#include "cores/tile/tile.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {

class RankPartition;
class HostTile;
class Mesh;
class Watcher;
class Workers;
struct Measurements;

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
  RankPartition* partition = nullptr;
  RecordingRequest recording;
  bool may_overwrite = false;
  bool is_last = false;  ///< As in `Options`.
  Pacing pacing{};
  PassStore pass_store{};
  Threads threads{};
  Watcher* watcher = nullptr;
};

/// The modules of one run, in the current SystemC context. A core that holds nothing, or that
/// another process has, gets none.
class Assembly {
 public:
  /// `run` must outlive it.
  Assembly(const ChipRun& run, TimeBase time);
  ~Assembly();

  /// Runs the kernel until nothing is left to happen.
  void run();
  /// Once, after the last sample: charges what is left, and fills in the times and the traffic.
  void conclude(HardwareResults& results);
  /// Null if another process has it.
  HostTile* host() const { return host_; }

 private:
  bool holds(TileId tile) const;
  void prepare_connection_lists();
  void prepare_passes();
  void prepare_workers();
  void prepare_recording();
  std::vector<SharedMemory*> storages();
  void build_tiles();
  void build_mesh();
  void finish();
  void measure(HardwareResults& results) const;
  Measurements measure_own() const;
  void gather(Measurements& measurements) const;
  std::string waits() const;

  // The order matters: the workers are destroyed first, then the modules, then the payload pool.
  const ChipRun& run_;
  const Chip& chip_;
  ChipContents contents_;
  RouteTable routes_;
  Wiring wiring_;
  std::size_t routing_entries_;
  TimeBase time_;
  Clock mesh_clock_;
  std::vector<std::unique_ptr<SharedMemory>> shared_memories_;
  std::vector<std::unique_ptr<SharedMemory>> storages_;
  ListPlace lists_in_ = ListPlace::nearest;
  std::shared_ptr<Recording> recording_;
  RunContext context_;
  std::map<TileId, std::unique_ptr<Tile>> tiles_;
  HostTile* host_ = nullptr;
  std::unique_ptr<Mesh> mesh_;
  std::unique_ptr<Workers> workers_;  ///< Null if it cannot use any.
};

/// Builds the SystemC model, runs all the driver's samples, and fills in the times and the traffic.
/// Throws std::runtime_error, saying who waits for whom, if the chip stops before it has finished.
void run_on_chip(const ChipRun& run, HardwareResults& results);

}  // namespace spikeloom
