#include "arch/assembly/assembly.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <map>
#include "arch/assembly/detail/critical_path.hpp"
#include "arch/assembly/detail/watched_run.hpp"
#include "arch/assembly/measurements.hpp"
#include "arch/assembly/mesh_results.hpp"
#include "arch/costs/static_power.hpp"
#include "arch/planning/connection_lists.hpp"
#include "arch/ranks/rank_partition.hpp"
#include "base/detail/workers.hpp"
#include "base/host_limits.hpp"
#include "cores/sync/host.hpp"
#include "mappers/pass_order.hpp"
#include "memory/storage.hpp"
#include "noc/deadlock.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"

namespace spikeloom {

namespace {

using Memories = std::vector<std::unique_ptr<SharedMemory>>;

Memories make_shared_memories(const Chip& chip, Clock clock) {
  Memories memories(chip.topology.chip_count());
  for (auto& memory : memories) {
    memory = std::make_unique<SharedMemory>(sc_core::sc_gen_unique_name("shared_memory"),
                                            chip.shared_memory, clock);
  }
  return memories;
}

Ticks longest_busy(const Memories& memories) {
  Ticks longest = 0;
  for (const auto& memory : memories) {
    longest = std::max(longest, memory->busy_time());
  }
  return longest;
}

void check_periods_fit(const ChipRun& run, TimeBase time) {
  const double each_s =
      std::max(run.pacing.sample_period_s.value_or(0), run.pacing.step_s.value_or(0));
  const double periods =
      static_cast<double>(run.driver.sample_count() + run.chip.run_ahead.samples);
  if (const double most_s = time.seconds(end_of_time); periods * each_s >= most_s) {
    throw InputError(
        {"workload.sample_period"},
        fmt::format(
            "the samples last longer than the {} that this chip's resolution of time can count",
            format_quantity(most_s, Dimension::time)),
        "Run fewer samples, or shorten their period. Longer idle time costs idle_power_w.");
  }
}

/// Passes take turns on the cores, so only one round can be under way.
RunAhead run_ahead_in(const ChipRun& run) {
  if (count_passes(run.mapping) == 1) {
    return run.chip.run_ahead;
  }
  return {std::min(run.chip.run_ahead.steps, longest_round(run.network, run.mapping)), 1};
}

TileFilter own_tiles(const ChipRun& run) {
  return run.partition == nullptr ? TileFilter{}
                                  : std::bind_front(&RankPartition::holds, run.partition);
}

SleepTimes sleep_times(const Chip& chip, TimeBase time) {
  const SleepState* sleep = chip.power.sleep_state();
  if (sleep == nullptr) {
    return {};
  }
  const Cost wake = chip.technology.at_supply(sleep->wake_time, Dimension::time, chip.voltage_v);
  return {to_ticks(sleep->after_s * time.ticks_per_second()),
          to_ticks(wake.value * time.ticks_per_second())};
}

}  // namespace

Assembly::Assembly(const ChipRun& run, TimeBase time)
    : run_(run),
      chip_(run.chip),
      contents_(chip_.contents(run.network, run.mapping)),
      routes_(chip_.topology, chip_.noc.multicast),
      wiring_(run.network, run.mapping, chip_.noc, routes_, own_tiles(run)),
      routing_entries_(check_routing_tables(chip_, routes_)),
      time_(time),
      // Wires have no clock, and nor has a host that is joined by them.
      mesh_clock_(chip_.noc.kind == Interconnect::wires ? Clock{} : time_.clock(chip_.clock_hz)),
      shared_memories_(make_shared_memories(chip_, time_.clock(chip_.clock_hz))),
      context_{run.network,
               wiring_,
               routes_,
               chip_.noc,
               run.timing,
               *shared_memories_.front(),
               run.recorder,
               run.ledger,
               chip_.evaluation,
               chip_.evaluation.period_cycles * time_.clock(chip_.clock_hz).period,
               time_.ticks_per_second(),
               contents_,
               run.layers,
               IndexedVector<PopulationId, TrafficSize>(run.network.populations().size())} {
  context_.workspace.seed = run.seed;
  context_.may_overwrite = run.may_overwrite;
  check_periods_fit(run, time_);
  context_.pacing = run.pacing;
  context_.sleep = sleep_times(chip_, time_);
  context_.value_masks =
      IndexedVector<PopulationId, std::uint32_t>(run.network.populations().size());
  context_.faults = run.faults.empty() ? ChipFaults(chip_.cores.size()) : run.faults;
  for (const auto& memory : shared_memories_) {
    context_.shared_memories.push_back(memory.get());
  }
  prepare_connection_lists();
  prepare_passes();
  prepare_workers();
  prepare_recording();
  build_tiles();
  build_mesh();
}

Assembly::~Assembly() = default;

void Assembly::run() {
  if (run_.partition != nullptr) {
    run_.partition->run(*mesh_, routes_, context_.payloads, mesh_clock_);
  } else if (run_.watcher != nullptr) {
    run_watched({chip_, context_, tiles_, *host_, *mesh_}, *run_.watcher);
  } else {
    Kernel::run();
  }
}

void Assembly::conclude(HardwareResults& results) {
  finish();
  measure(results);
  charge_leakage_of_cores(chip_, run_.ledger);
}

void Assembly::finish() {
  if (host_ != nullptr && !host_->is_finished()) {
    // A user's topology may wrongly claim a proof. The search would take long on a large mesh.
    if (!chip_.topology.is_mesh()) {
      check_free_of_deadlock(routes_, chip_.where);
    }
    throw std::runtime_error("the simulated chip stopped before it had finished:" + waits());
  }
  const Ticks known_end = host_ != nullptr ? host_->finish_time() : 0;
  const Ticks end = run_.partition != nullptr ? run_.partition->broadcast(known_end) : known_end;
  for (const auto& [id, tile] : tiles_) {
    tile->finish(end);
  }
  if (run_.recording.timeline) {
    mesh_->record_loads();
  }
}

void Assembly::measure(HardwareResults& results) const {
  Measurements measurements = measure_own();
  if (run_.partition != nullptr) {
    gather(measurements);
  }
  if (host_ == nullptr) {
    return;
  }
  results.duration_s = time_.seconds(host_->finish_time());
  for (const Ticks latency : host_->latencies()) {
    results.latencies_s.push_back(time_.seconds(latency));
  }
  for (const Ticks answered : host_->answer_times()) {
    results.answered_s.push_back(time_.seconds(answered));
  }
  results.critical_path = share_out_latency(host_->path_of_samples(), results.mean_latency_s(),
                                            run_.network.populations().size());
  results.longest_sample_steps = host_->longest_sample_steps();
  results.missed_samples = host_->missed_deadlines().samples;
  results.worst_lateness_s = time_.seconds(host_->missed_deadlines().worst_lateness);
  results.all_periods_s = time_.seconds(host_->missed_deadlines().all_periods);
  results.routing_entries = routing_entries_;
  results.passes = wiring_.passes();
  if (recording_) {
    recording_->finish(host_->finish_time());
    results.recording = recording_;
  }
  results.connection_lists = lists_in_ == ListPlace::nearest
                                 ? ""
                                 : list_place_names()[static_cast<std::size_t>(lists_in_)];
  measurements.describe(chip_, time_.ticks_per_second(), results);
}

bool Assembly::holds(TileId tile) const {
  return run_.partition == nullptr || run_.partition->holds(tile);
}

void Assembly::prepare_connection_lists() {
  lists_in_ = place_lists(chip_, run_.network, run_.mapping);
  if (lists_in_ != ListPlace::nearest) {
    check_unicast_routes_fit(run_);
  }
  if (lists_in_ == ListPlace::shared) {
    context_.list_memories = context_.shared_memories;
  }
  if (lists_in_ == ListPlace::storage) {
    context_.list_memories = storages();
  }
}

void Assembly::prepare_passes() {
  context_.pass_loads = run_.pass_store.loads;
  context_.weight_memories =
      run_.pass_store.weights_are_in_storage ? storages() : context_.shared_memories;
}

/// Worker threads are not used with single packets, which are too little work for a job; with
/// faults or free-running cores, whose results depend on the simulated time; or with traces, whose
/// limit would cut them off at a point that depends on the threads.
void Assembly::prepare_workers() {
  if (run_.threads.count > 1 && !context_.moves_single_packets() && chip_.faults.empty() &&
      !chip_.evaluation.is_free_running() && !run_.recording.traces) {
    workers_ = std::make_unique<Workers>(run_.threads);
    context_.workers = workers_.get();
  }
}

void Assembly::prepare_recording() {
  if (!run_.recording.timeline && !run_.recording.traces) {
    return;
  }
  recording_ = std::make_shared<Recording>(run_.recording, chip_.topology, time_.ticks_per_second(),
                                           time_.clock(chip_.clock_hz));
  context_.recording = recording_.get();
  if (run_.recording.timeline) {
    // Each pass has a round to load and one to run.
    recording_->opening_rounds = wiring_.passes() > 1 ? 2 * wiring_.passes() : 3;
    recording_->opening_detail = wiring_.used_cores().size() > 256 ? 50 : 400;
  }
}

/// One for each chip. They are built only if they are asked for.
std::vector<SharedMemory*> Assembly::storages() {
  while (storages_.size() < shared_memories_.size()) {
    storages_.push_back(std::make_unique<Storage>(sc_core::sc_gen_unique_name("storage"),
                                                  chip_.storage, time_.clock(chip_.clock_hz),
                                                  chip_.clock_hz));
  }
  std::vector<SharedMemory*> all(storages_.size());
  std::ranges::transform(storages_, all.begin(), &std::unique_ptr<SharedMemory>::get);
  return all;
}

void Assembly::build_tiles() {
  for (const TileId id : wiring_.used_cores()) {
    if (const CoreSpec& core = chip_.cores[id]; holds(id)) {
      const auto lanes = static_cast<std::size_t>(core.kind->lanes());
      tiles_.emplace(id, core.kind->build({context_, id, time_.clock(core.clock_hz), lanes}));
    }
  }
  if (const TileContext context{context_, chip_.topology.host(), mesh_clock_}; holds(context.id)) {
    auto host = std::make_unique<Host>("host", context, run_.driver, run_ahead_in(run_));
    host_ = host.get();
    tiles_.emplace(context.id, std::move(host));
  }
}

void Assembly::build_mesh() {
  MeshContext context{chip_.noc, routes_, mesh_clock_, run_.ledger, {}, &context_.payloads};
  for (const auto& [id, tile] : tiles_) {
    context.tiles.push_back(id);
    if (!tile->can_work_in_arrears()) {
      context.prompt_tiles.push_back(id);
    }
    if (const std::optional<std::int64_t> packets = tile->queue_packets()) {
      context.queue_packets.emplace_back(id, *packets);
    }
  }
  if (run_.partition != nullptr) {
    context.send_away = [this](const Crossing& crossing) {
      return run_.partition->send_away(crossing, routes_);
    };
  }
  context.link_loads = run_.recording.timeline ? &recording_->link_flits : nullptr;
  if (run_.recording.traces) {
    context.on_gather = [this](const MessageHeader& burst, TileId tile, TrafficSize size,
                               Ticks arrival) {
      Delivered part = describe_delivery(burst, tile, size, arrival);
      part.serial = 0;
      recording_->note_arrival(part, arrival);
    };
  }
  mesh_ = make_mesh(run_.timing, context);
  for (const auto& [id, tile] : tiles_) {
    tile->terminal().connect(mesh_->terminal(id));
  }
}

Measurements Assembly::measure_own() const {
  Measurements own{.spike_traffic = {context_.spike_traffic.begin(), context_.spike_traffic.end()},
                   .mesh = mesh_->traffic(),
                   .shared_memory_busy = longest_busy(shared_memories_),
                   .storage_busy = longest_busy(storages_),
                   .value_masks = {context_.value_masks.begin(), context_.value_masks.end()}};
  for (const auto& [id, tile] : tiles_) {
    own.tiles.push_back({id, tile->statistics()});
    own.tiles.back().statistics.output_stall += mesh_->stalled_cycles(id) * mesh_clock_.period;
  }
  for (const TileId core : context_.faults.ids()) {
    if (holds(core)) {
      std::ranges::copy(context_.faults[core], std::back_inserter(own.faults));
    }
  }
  return own;
}

void Assembly::gather(Measurements& measurements) const {
  Bytes own;
  measurements.pack(own);
  run_.ledger.pack(own);
  run_.recorder.pack(own);
  if (recording_) {
    recording_->pack(own);
  }
  for (Bytes& other : run_.partition->gather(std::move(own))) {
    measurements.absorb(other);
    run_.ledger.absorb(other);
    run_.recorder.absorb(other);
    if (recording_) {
      recording_->absorb(other);
    }
  }
}

std::string Assembly::waits() const {
  std::string lines;
  for (const auto& [id, tile] : tiles_) {
    if (const std::string awaited = tile->waiting_for(); !awaited.empty()) {
      lines += fmt::format("\n  {} waits for {}", chip_.topology.name(id), awaited);
    }
  }
  for (const TileId id : mesh_->blocking_tiles()) {
    lines += fmt::format("\n  the mesh waits for {} to take a packet", chip_.topology.name(id));
  }
  return lines;
}

void run_on_chip(const ChipRun& run, HardwareResults& results) {
  constexpr std::size_t bytes_per_tile = 1 << 15;
  prefer_huge_pages(run.mapping.size() * bytes_per_tile);
  auto kernel = std::make_unique<Kernel>(run.chip.fastest_hz());
  auto assembly = std::make_unique<Assembly>(run, *kernel);
  assembly->run();
  assembly->conclude(results);
  if (run.is_last) {
    // Taking the model apart is slow, so it is left standing, where leak checkers can reach it.
    [[maybe_unused]] static const Kernel* volatile last_kernel = kernel.release();
    [[maybe_unused]] static const Assembly* volatile last_assembly = assembly.release();
  }
}

}  // namespace spikeloom
