#include "arch/assembly/measurements.hpp"

#include <algorithm>
#include "arch/assembly/mesh_results.hpp"

namespace spikeloom {

void Measurements::pack(Bytes& bytes) const {
  bytes.put(tiles, faults, spike_traffic, mesh.flit_hops, mesh.sync_flit_hops,
            std::span(mesh.flits_by_link.begin(), mesh.flits_by_link.end()), shared_memory_busy,
            storage_busy, mesh.idle_link_waits, value_masks);
}

void Measurements::absorb(Bytes& bytes) {
  std::ranges::copy(bytes.take<std::vector<OfTile>>(), std::back_inserter(tiles));
  for (auto count = bytes.take<std::size_t>(); count > 0; --count) {
    bytes.get(faults.emplace_back());
  }
  std::ranges::stable_sort(faults, {}, &Fault::core);
  std::ranges::transform(spike_traffic, bytes.take<std::vector<TrafficSize>>(),
                         spike_traffic.begin(),
                         [](TrafficSize own, TrafficSize more) { return own += more; });
  mesh.flit_hops += bytes.take<std::uint64_t>();
  mesh.sync_flit_hops += bytes.take<std::uint64_t>();
  std::ranges::transform(mesh.flits_by_link, bytes.take<std::vector<std::uint64_t>>(),
                         mesh.flits_by_link.begin(), std::plus{});
  shared_memory_busy = std::max(shared_memory_busy, bytes.take<Ticks>());
  storage_busy = std::max(storage_busy, bytes.take<Ticks>());
  mesh.idle_link_waits = std::max(mesh.idle_link_waits, bytes.take<std::uint64_t>());
  std::ranges::transform(value_masks, bytes.take<std::vector<std::uint32_t>>(), value_masks.begin(),
                         std::bit_or{});
}

void Measurements::describe(const Chip& chip, double ticks_per_second,
                            HardwareResults& results) const {
  const auto seconds = [ticks_per_second](Ticks ticks) {
    return static_cast<double>(ticks) / ticks_per_second;
  };
  for (const auto& [id, statistics] : tiles) {
    results.traffic.sync_packets += statistics.sync_traffic.packets;
    results.traffic.dropped_packets += statistics.dropped_packets;
    if (id != chip.topology.host()) {
      CoreResult& core = results.cores[id];
      core.activity = statistics.activity;
      core.busy_s = seconds(statistics.busy);
      core.output_stall_s = seconds(statistics.output_stall);
      core.memory_stall_s = seconds(statistics.memory_stall);
      core.input_overflow_s = seconds(statistics.input_overflow);
      const double last_sleep_s =
          std::max(results.duration_s - seconds(statistics.sleeps_from), 0.0);
      // Ticks of a timer that are charged in arrears have kept it awake too.
      core.asleep_s = std::min(seconds(statistics.asleep) + last_sleep_s,
                               std::max(results.duration_s - core.busy_s, 0.0));
      core.wake_ups = statistics.wake_ups;
      core.run_ahead_sums = statistics.run_ahead_sums;
      core.most_weight_writes = statistics.most_weight_writes;
    }
  }
  for (const TrafficSize sent : spike_traffic) {
    results.sent_by_layer.add(sent);
    results.traffic.packets += sent.packets;
    results.traffic.flits += sent.flits;
  }
  for (const std::uint32_t mask : value_masks) {
    results.value_masks.add(mask);
  }
  results.faults = faults;
  results.shared_memory_busy_s = seconds(shared_memory_busy);
  results.storage_busy_s = seconds(storage_busy);
  results.idle_link_waits_s = ratio(mesh.idle_link_waits, chip.clock_hz);
  results.traffic.flit_hops = mesh.flit_hops;
  results.traffic.sync_flit_hops = mesh.sync_flit_hops;
  results.links = describe_links(chip, mesh, results.duration_s * chip.clock_hz);
}

}  // namespace spikeloom
