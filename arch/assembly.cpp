#include "arch/assembly.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "arch/contest_plan.hpp"
#include "arch/mesh_results.hpp"
#include "base/host_limits.hpp"
#include "base/log.hpp"
#include "cores/contest/context.hpp"
#include "cores/contest/host.hpp"
#include "cores/host.hpp"
#include "memory/shared_memory.hpp"
#include "memory/storage.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"

namespace spikeloom {
namespace {

double fastest_clock(const Chip& chip) {
  double fastest = chip.clock_hz;
  for (const CoreSpec& core : chip.cores) {
    fastest =
        std::max({fastest, core.clock_hz, ratio(1, core.kind->shortest_time_s().value_or(0))});
  }
  return fastest;
}

/// The modules of one run. A core that holds nothing gets none.
class Assembly {
 public:
  explicit Assembly(const ChipRun& run)
      : chip_(run.chip),
        contents_(chip_.contents(run.network, run.mapping)),
        routes_(chip_.topology, chip_.noc.multicast),
        wiring_(run.network, run.mapping, chip_.noc, routes_),
        routing_entries_(check_routing_tables(chip_, routes_)),
        kernel_(fastest_clock(chip_)),
        shared_memory_("shared_memory", chip_.shared_memory, kernel_.clock(chip_.clock_hz)),
        context_{run.network,
                 wiring_,
                 routes_,
                 chip_.noc,
                 run.timing,
                 shared_memory_,
                 run.recorder,
                 run.ledger,
                 chip_.evaluation,
                 chip_.evaluation.period_cycles * kernel_.clock(chip_.clock_hz).period,
                 kernel_.ticks_per_second(),
                 contents_,
                 run.layers,
                 IndexedVector<PopulationId, TrafficSize>(run.network.populations().size())} {
    context_.workspace.seed = run.seed;
    context_.faults = run.faults.empty() ? ChipFaults(chip_.cores.size()) : run.faults;
    if (run.network.contest() != nullptr) {
      prepare_contest(run);
    }
    for (const TileId id : wiring_.used_cores()) {
      const CoreSpec& core = chip_.cores[id];
      tiles_.emplace(id, core.kind->build({context_, id, kernel_.clock(core.clock_hz)}));
    }
    // Wires have no clock, and nor has a host that is joined by them.
    const Clock clock =
        chip_.noc.kind == Interconnect::wires ? Clock{} : kernel_.clock(chip_.clock_hz);
    const TileId host_id = chip_.topology.host();
    const TileContext host_context{context_, host_id, clock};
    std::unique_ptr<HostTile> host =
        contest_ ? make_contest_host(host_context, run.driver)
                 : std::make_unique<Host>("host", host_context, run.driver, chip_.run_ahead);

    host_ = host.get();
    tiles_.emplace(host_id, std::move(host));

    std::vector<TileId> attached = wiring_.used_cores();
    attached.push_back(host_id);
    mesh_ = make_mesh(run.timing, {chip_.noc, routes_, clock, run.ledger, attached});
    for (const auto& [id, tile] : tiles_) {
      tile->terminal().connect(mesh_->terminal(id));
    }
  }

  void run() const {
    log::detail(fmt::format("simulating {} cores", wiring_.used_cores().size()));
    Kernel::run();
    if (!host_->is_finished()) {
      throw std::runtime_error("the simulated chip stopped before it had finished:" + waits());
    }
    for (const auto& [id, tile] : tiles_) {
      tile->finish(host_->finish_time());
    }
  }

  void measure(HardwareResults& results) const {
    results.duration_s = kernel_.seconds(host_->finish_time());
    for (const Ticks latency : host_->latencies()) {
      results.latencies_s.push_back(kernel_.seconds(latency));
    }
    for (const auto& [id, tile] : tiles_) {
      const TileStatistics statistics = tile->statistics();

      results.traffic.sync_packets += statistics.sync_traffic.packets;
      results.traffic.dropped_packets += statistics.dropped_packets;
      if (id != chip_.topology.host()) {
        results.cores[id].activity = statistics.activity;
        results.cores[id].busy_s = kernel_.seconds(statistics.busy);
        results.cores[id].output_stall_s = kernel_.seconds(statistics.output_stall);
        results.cores[id].memory_stall_s = kernel_.seconds(statistics.memory_stall);
        results.cores[id].input_overflow_s = kernel_.seconds(statistics.input_overflow);
      }
    }
    results.shared_memory_busy_s = kernel_.seconds(shared_memory_.busy_time());
    for (const std::vector<Fault>& faults : context_.faults) {
      results.faults.insert(results.faults.end(), faults.begin(), faults.end());
    }
    results.connection_lists =
        contest_ ? list_place_names()[static_cast<std::size_t>(contest_->lists_in)] : "";
    results.storage_busy_s = storage_ ? kernel_.seconds(storage_->busy_time()) : 0;
    measure_mesh(results);
  }

 private:
  void prepare_contest(const ChipRun& run) {
    check_contest_fits_host(run);
    contest_ = std::make_unique<ContestContext>(*run.network.contest(), run.mapping, routes_);
    contest_->lists_in = place_lists(chip_, run.network, run.mapping);
    contest_->arena = run.network.contest()->make_arena(run.seed);
    contest_->arena = run.network.contest()->make_arena(run.seed);
    if (contest_->lists_in == ListPlace::storage) {
      storage_ = std::make_unique<Storage>("storage", chip_.storage, kernel_.clock(chip_.clock_hz),
                                           chip_.clock_hz);
      contest_->storage = storage_.get();
    }
    context_.contest = contest_.get();
  }

  void measure_mesh(HardwareResults& results) const {
    const MeshTraffic traffic = mesh_->traffic();
    results.sent_by_layer = context_.spike_traffic;
    for (const TrafficSize sent : results.sent_by_layer) {
      results.traffic.packets += sent.packets;
      results.traffic.flits += sent.flits;
    }
    results.traffic.flit_hops = traffic.flit_hops;
    results.traffic.sync_flit_hops = traffic.sync_flit_hops;
    results.routing_entries = routing_entries_;
    results.links = describe_links(chip_, traffic, results.duration_s * chip_.clock_hz);
  }

  std::string waits() const {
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

  // The order matters: modules go before the payload pool, and that before the kernel.
  const Chip& chip_;
  ChipContents contents_;
  RouteTable routes_;
  Wiring wiring_;
  std::size_t routing_entries_;
  Kernel kernel_;
  SharedMemory shared_memory_;
  std::unique_ptr<Storage> storage_;
  std::unique_ptr<ContestContext> contest_;
  RunContext context_;
  std::map<TileId, std::unique_ptr<Tile>> tiles_;
  const HostTile* host_ = nullptr;
  std::unique_ptr<Mesh> mesh_;
};

}  // namespace

void run_on_chip(const ChipRun& run, HardwareResults& results) {
  constexpr std::size_t bytes_per_tile = 1 << 15;
  prefer_huge_pages(run.mapping.size() * bytes_per_tile);
  const Assembly assembly(run);
  assembly.run();
  assembly.measure(results);
  for (const TileId id : run.chip.cores.ids()) {
    run.chip.cores[id].kind->charge_leakage(run.ledger, id);
  }
}

}  // namespace spikeloom
