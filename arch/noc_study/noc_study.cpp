#include "arch/noc_study/noc_study.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <new>
#include <numeric>
#include <stdexcept>

#include "arch/assembly/mesh_results.hpp"
#include "base/host_limits.hpp"
#include "noc/deadlock.hpp"
#include "noc/kernel.hpp"
#include "noc/mesh.hpp"
#include "noc/port.hpp"

namespace spikeloom {
namespace {

constexpr Cycles endless = std::numeric_limits<Cycles>::max();

/// Where packets come from, and which of them count.
struct Schedule {
  /// In order of creation; nothing at the end.
  std::function<std::optional<TestPacket>()> next;
  std::vector<TileId> nodes;  ///< The cores that take part.
  Cycles window_start = 0;
  Cycles window_end = endless;
  Cycles last_creation = endless;

  Cycles window(Cycles simulated) const {
    return window_end == endless ? simulated : window_end - window_start;
  }
};

/// The sources and sinks of all nodes.
class Tester : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(Tester);

  Tester(const sc_core::sc_module_name& name, const Schedule& schedule, Timing timing,
         RouteTable& routes, Clock clock)
      : sc_module(name),
        schedule_(schedule),
        routes_(routes),
        clock_(clock),
        ports_(routes.topology().tiles()),
        upcoming_(schedule.next()) {
    for (const TileId node : tiles()) {
      ports_[node] = make_port(timing, {}, [this, node] { take_arrivals(node); });
    }
    SC_METHOD(create_packets);
  }

  /// The host has a source and a sink too, though only traces and tables use them.
  std::vector<TileId> tiles() const {
    std::vector<TileId> all = schedule_.nodes;
    all.push_back(routes_.topology().host());
    return all;
  }
  Terminal& terminal(TileId node) { return *ports_[node]; }
  bool awaits_packets() const { return awaited_ > 0; }

  void measure(NocResults& results) {
    results.cycles = last_arrival_ + 1;
    const Cycles window = schedule_.window(results.cycles);
    results.offered_load = ratio(flits_offered_, window * schedule_.nodes.size());
    results.accepted_load = flits_accepted_ / static_cast<double>(window * schedule_.nodes.size());
    results.packets = std::move(measured_);
    if (unsent_ > 0) {
      results.warnings.push_back(
          fmt::format("{} not sent, since the source or every destination was cut off. Such "
                      "packets are in no figure.",
                      unsent_ == 1 ? "1 packet was" : fmt::format("{} packets were", unsent_)));
    }
  }

 private:
  void create_packets() {
    const Cycles cycle = now() / clock_.period;
    for (; upcoming_ && upcoming_->created == cycle; upcoming_ = schedule_.next()) {
      send(std::move(*upcoming_));
    }
    if (upcoming_ && upcoming_->created < schedule_.last_creation &&
        (upcoming_->created < schedule_.window_end || awaited_ > 0)) {
      next_trigger(delay_until(upcoming_->created * clock_.period));
    }
  }

  /// Takes out the destinations that are cut off. Returns whether it can still be sent.
  bool keep_to_live_nodes(TestPacket& packet) const {
    const Pathfinder& paths = routes_.paths();
    const std::size_t era = paths.era_at(packet.created);
    if (!paths.has_dead_links(era)) {
      return true;
    }
    std::erase_if(packet.destinations, [&](TileId node) { return paths.is_cut_off(node, era); });
    return !packet.destinations.empty() && !paths.is_cut_off(packet.source, era);
  }

  void send(TestPacket packet) {
    const std::size_t number = created_++;
    const bool is_measured = in_window(packet.created);
    if (!keep_to_live_nodes(packet)) {
      unsent_ += is_measured ? 1 : 0;
      return;
    }
    const Payload payload = payloads_.take();
    payload->route = packet.destinations.size() == 1
                         ? routes_.find_unicast(packet.source, packet.destinations.front())
                         : routes_.find(packet.source, packet.destinations);
    payload->size = {1, packet.flits};
    payload->kind = packet.is_sync ? Message::Kind::marker : Message::Kind::spikes;
    payload->is_unmeasured = !is_measured;
    payload->step = std::ssize(measured_);  // It serves as the packet's number.
    ports_[packet.source]->send(payload, now());
    if (is_measured) {
      flits_offered_ += packet.flits;
      awaited_ += packet.destinations.size();
      measured_.push_back({std::move(packet), 0, number});
    }
  }

  void take_arrivals(TileId node) {
    while (ports_[node]->has_input()) {
      const auto [payload, time] = ports_[node]->take();
      const Cycles cycle = time / clock_.period;
      last_arrival_ = std::max(last_arrival_, cycle);
      if (in_window(cycle)) {
        flits_accepted_ += ratio(payload->size.flits, routes_[payload->route].last_links.size());
      }
      if (!payload->is_unmeasured) {
        Cycles& arrival = measured_[payload->step].tail_arrival;
        arrival = std::max(arrival, cycle);
        --awaited_;
      }
    }
  }

  bool in_window(Cycles cycle) const {
    return schedule_.window_start <= cycle && cycle < schedule_.window_end;
  }

  const Schedule& schedule_;
  RouteTable& routes_;
  Clock clock_;
  PayloadPool payloads_;
  IndexedVector<TileId, std::unique_ptr<Port>> ports_;
  std::optional<TestPacket> upcoming_;
  std::vector<PacketResult> measured_;
  std::uint64_t awaited_ = 0;
  std::size_t created_ = 0;
  std::uint64_t unsent_ = 0;
  std::uint64_t flits_offered_ = 0;
  double flits_accepted_ = 0;
  Cycles last_arrival_ = 0;
};

/// SystemC cannot take its modules apart again once memory has run out among them.
void require_memory_for_nodes(std::size_t nodes) {
  constexpr double bytes_per_node = 5000;
  if (static_cast<double>(nodes) * bytes_per_node > available_memory()) {
    throw std::bad_alloc();
  }
}

std::vector<BufferResult> describe_buffers(const Topology& topology, const Mesh& mesh,
                                           Cycles window) {
  std::vector<BufferResult> buffers;
  for (const BufferLoad& load : mesh.buffer_loads()) {
    buffers.push_back({topology.name_of_start(load.link), topology.name_of_end(load.link),
                       load.channel, ratio(load.flit_cycles, window), load.peak_flits});
  }
  return buffers;
}

/// The cycles that the measured packets need. Past saturation, that is more than their window.
double time_to_carry(const NocResults& results, const MeshTraffic& traffic, Cycles window) {
  const double overload = std::max(ratio(results.offered_load, results.accepted_load), 1.0);
  return std::max(overload * static_cast<double>(window),
                  static_cast<double>(std::ranges::max(traffic.flits_by_link)));
}

NocResults run(const Chip& chip, const Schedule& schedule, Timing timing) {
  require_memory_for_nodes(schedule.nodes.size());
  const Kernel kernel(chip.clock_hz);
  const Clock clock = kernel.clock(chip.clock_hz);
  RouteTable routes(chip.topology, chip.noc.multicast);
  Ledger ledger;
  Tester tester("tester", schedule, timing, routes, clock);
  MeshContext context{chip.noc, routes, clock, ledger, tester.tiles()};
  context.watched_cycles = {schedule.window_start, schedule.window_end};
  const std::unique_ptr<Mesh> mesh = make_mesh(timing, context);
  for (const TileId node : context.tiles) {
    tester.terminal(node).connect(mesh->terminal(node));
  }
  Kernel::run();
  if (tester.awaits_packets()) {
    check_free_of_deadlock(routes, chip.where);
    throw std::logic_error("some packets have never arrived");
  }

  const MeshTraffic traffic = mesh->traffic();
  NocResults results{.flit_hops = traffic.flit_hops,
                     .routing_entries = check_routing_tables(chip, routes),
                     .warnings = chip.warnings,
                     .host = chip.topology.host()};
  tester.measure(results);
  const Cycles window = schedule.window(results.cycles);
  results.links = describe_links(chip, traffic, time_to_carry(results, traffic, window));
  results.buffers = describe_buffers(chip.topology, *mesh, window);
  for (const auto& more : {saturation_warnings(results.links, timing),
                           warn_of_late_faults(chip, ratio(results.cycles, chip.clock_hz))}) {
    results.warnings.insert(results.warnings.end(), more.begin(), more.end());
  }
  for (const LedgerLine& line : ledger.price(kernel.seconds(results.cycles * clock.period))) {
    results.energy_j += line.joules;
  }
  return results;
}

NocResults study(const Chip& chip, const SyntheticStudy& synthetic, Timing timing) {
  Schedule schedule{.next = make_generator(synthetic.traffic, chip.topology),
                    .window_start = synthetic.warm_up,
                    .window_end = synthetic.warm_up + synthetic.window,
                    .last_creation = synthetic.warm_up + 2 * synthetic.window};
  for (const TileId core : chip.topology.cores()) {
    const Position at = chip.topology.position(core);
    if (at.x < synthetic.traffic.width && at.y < synthetic.traffic.height) {
      schedule.nodes.push_back(core);
    }
  }
  NocResults results = run(chip, schedule, timing);
  results.cycles = std::max(results.cycles, schedule.window_end);
  if (has_capped_rate(synthetic.traffic, chip.topology)) {
    results.warnings.emplace_back(
        "At this load some rates would pass 1, and stop there. Less is offered than --load says.");
  }
  if (results.packets.empty()) {
    results.warnings.emplace_back("No packet was created in the window. Raise --load or --cycles.");
  } else if (results.accepted_load < 0.95 * results.offered_load) {
    results.warnings.emplace_back(
        "The mesh accepts less than is offered, so latency grows with the length of the run.");
  }
  return results;
}

NocResults study(const Chip& chip, const Trace& trace, Timing timing) {
  std::vector<std::size_t> order(trace.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return trace[row].created; });
  Schedule schedule{.next = [&, next = order.begin()]() mutable {
    return next == order.end() ? std::nullopt : std::optional(trace[*next++]);
  }};
  for (const TileId core : chip.topology.cores()) {
    schedule.nodes.push_back(core);
  }
  NocResults results = run(chip, schedule, timing);
  std::ranges::sort(results.packets, {},
                    [&](const PacketResult& result) { return order[result.number]; });
  return results;
}

}  // namespace

double NocResults::mean_latency() const {
  Cycles total = 0;
  for (const PacketResult& result : packets) {
    total += result.tail_arrival - result.packet.created;
  }
  return ratio(total, packets.size());
}

Cycles NocResults::worst_latency() const {
  Cycles worst = 0;
  for (const PacketResult& result : packets) {
    worst = std::max(worst, result.tail_arrival - result.packet.created);
  }
  return worst;
}

NocResults study_noc(const Chip& chip, const std::variant<SyntheticStudy, Trace>& traffic,
                     Timing timing) {
  if (chip.noc.kind == Interconnect::wires) {
    throw InputError(chip.where,
                     "this chip's cores are joined by wires, so it has no network to study",
                     "Set chip.noc.kind=mesh.");
  }
  return std::visit([&](const auto& given) { return study(chip, given, timing); }, traffic);
}

}  // namespace spikeloom
