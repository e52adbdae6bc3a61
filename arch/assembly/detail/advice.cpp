// Advice is a rule of thumb, and no search. tests/python/test_critical_path.py follows it.

#include "arch/assembly/detail/advice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "arch/costs/spike_size.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace spikeloom {
namespace {

class Adviser {
 public:
  Adviser(const Chip& chip, const ChipContents& contents, const Ledger& ledger,
          const HardwareResults& hardware)
      : chip_(chip),
        ledger_(ledger),
        hardware_(hardware),
        spikes_to_a_flit_(spikes_fitting_a_flit(chip, contents, hardware)) {}

  std::string on_layer(const LayerResult& layer) const {
    const auto busy_with_it = [&](TileId id) {
      const CoreResult& core = hardware_.cores[id];
      return std::ranges::count(core.layers, layer.name) > 0 ? core.busy_s : -1;
    };
    TileId busiest{0};
    for (const TileId id : hardware_.cores.ids()) {
      busiest = busy_with_it(id) > busy_with_it(busiest) ? id : busiest;
    }
    return chip_.cores[busiest].kind->remedy(describe_core(busiest, layer));
  }

  std::string on_mesh() const {
    if (chip_.topology.chip_count() > 1) {
      const ChipLink& link = chip_.noc.chip_link;
      return fmt::format(
          "Speed up the links between chips, with --set chip.chips.link.bits_per_second={:g} --set "
          "chip.chips.link.latency={:g}ns",
          2 * link.bits_per_second, 1e9 * link.latency_s / 2);
    }
    if (chip_.noc.has_bounded_queues) {
      return "Packets wait for the receiving sides of cores, so it takes shorter times for "
             "receiving and for synapses, or a mapping with fewer synapses on each core";
    }
    const auto is_busy = [](const LinkResult& link) { return link.utilisation > 0.4; };
    return could_pack() && std::ranges::any_of(hardware_.links, is_busy)
               ? "The links are busy, so " + how_to_pack()
               : "The routers' time follows the clock, so " + how_to_clock_faster(chip_.clock_hz);
  }

  std::string on_synchronisation() const {
    const bool has_barrier = chip_.run_ahead.steps == 1 && hardware_.longest_sample_steps > 1;
    if (has_barrier && hardware_.passes == 1) {
      return "Let the cores run ahead of each other, with --set chip.sync=dataflow --set "
             "chip.dataflow.window=16";
    }
    const auto busiest = std::ranges::max_element(hardware_.cores, {}, &CoreResult::busy_s);
    const CoreSpec& core = chip_.cores[chip_.topology.core_at(busiest->position)];
    return core.kind->remedy(
        {.how_to_clock_faster = how_to_clock_faster(chip_.clock_hz), .is_synchronising = true});
  }

  std::string on_memory() const {
    if (hardware_.storage_busy_s > 0) {
      const StorageSettings& storage = chip_.storage;
      return fmt::format(
          "Speed up the storage, with --set chip.storage.iops={:g} --set "
          "chip.storage.bytes_per_second={:g} --set chip.storage.latency={:g}us",
          2 * storage.iops, 2 * storage.bytes_per_second, 1e6 * storage.latency_s / 2);
    }
    const SharedMemorySettings& memory = chip_.shared_memory;
    const std::string bandwidth =
        memory.time_per_bit
            ? fmt::format("time_per_bit={:g}ns", 1e9 * memory.time_per_bit->value / 2)
            : fmt::format("bits_per_cycle={}", 2 * memory.bits_per_cycle);
    return fmt::format(
        "Speed up the shared memory, with --set chip.shared_memory.{} --set "
        "chip.shared_memory.latency_cycles={}",
        bandwidth, divide_up<std::int64_t>(memory.latency_cycles, 2));
  }

  std::string on_waiting() const {
    if (chip_.evaluation.uses_timer()) {
      return "The cores wait for their timer, so try --set chip.evaluation.on=step";
    }
    const auto wakes = [](const CoreResult& core) { return core.wake_ups > 0; };
    if (hardware_.all_periods_s == 0 || hardware_.longest_sample_steps <= 1) {
      if (std::ranges::any_of(hardware_.cores, wakes)) {
        return "The cores take time to wake, so try --set chip.power.idle=on";
      }
    }
    return "The steps wait for their time, so no faster chip would help";
  }

 private:
  /// Whether each spike has a packet of its own, and enough of them travel together to share one.
  bool could_pack() const {
    const TrafficCounts& traffic = hardware_.traffic;
    return chip_.noc.kind == Interconnect::mesh && chip_.noc.packet.spikes_per_packet() == 1 &&
           hardware_.connection_lists.empty() && traffic.packets > 4 * traffic.sync_packets &&
           spikes_to_a_flit_ > 0;
  }

  std::string how_to_pack() const {
    const std::string format = "try --set chip.noc.packet.format=compressed";
    return spikes_to_a_flit_ >= chip_.noc.packet.spikes_per_flit
               ? format
               : fmt::format("{} --set chip.noc.packet.spikes_per_flit={}", format,
                             spikes_to_a_flit_);
  }

  /// Up to twice as fast, and no faster than the mesh and the cores on the chip's clock can go.
  std::string how_to_clock_faster(double clock_hz) const {
    if (clock_hz != chip_.clock_hz) {
      return "raise the clock of its region";
    }
    double raised_hz = std::min(2 * clock_hz, chip_.mesh_max_clock_hz);
    for (const CoreSpec& core : chip_.cores) {
      raised_hz = core.clock_hz == clock_hz ? std::min(raised_hz, core.max_clock_hz) : raised_hz;
    }
    constexpr double least_gain = 1.15;
    if (raised_hz < least_gain * clock_hz) {
      return "it takes a higher supply or faster circuits, since the clock is near its limit";
    }
    // Rounding must not take it past the limit.
    const double step_hz = std::pow(10, std::floor(std::log10(raised_hz)) - 2);
    return fmt::format("try --set chip.clock={:g}MHz",
                       1e-6 * step_hz * std::floor(raised_hz / step_hz + 1e-9));
  }

  BottleneckInfo describe_core(TileId core, const LayerResult& layer) const {
    const MappingSettings& mapping = chip_.mapping;
    const bool is_divisible = std::cmp_greater(layer.shape.size(), 8 * layer.cores);
    const bool has_idle_cores = 2 * hardware_.cores_used() <= hardware_.cores.size();
    // The default mapper has spread the work as far as that pays.
    const bool is_sparing = mapping.objective == Objective::energy ||
                            mapping.objective == Objective::cores || mapping.least_work() > 0;
    BottleneckInfo info{.could_spread = has_idle_cores && is_divisible && is_sparing &&
                                        mapping.pins.empty() && mapping.mapper == "optimise" &&
                                        !mapping.cores,
                        .is_unpacked = could_pack(),
                        .how_to_clock_faster = how_to_clock_faster(chip_.cores[core].clock_hz),
                        .how_to_pack = how_to_pack(),
                        .is_on_mesh = chip_.noc.kind == Interconnect::mesh};
    for (const LedgerLine& line : ledger_.price(hardware_.duration_s)) {
      if (line.owner.core == core) {
        info.counts[ledger_.charges()[line.charge].component] += line.count;
      }
    }
    return info;
  }

  const Chip& chip_;
  const Ledger& ledger_;
  const HardwareResults& hardware_;
  std::int64_t spikes_to_a_flit_;
};

}  // namespace

std::string explain_bottleneck(const Chip& chip, const ChipContents& contents, const Ledger& ledger,
                               const IndexedVector<PopulationId, LayerResult>& layers,
                               const HardwareResults& hardware) {
  const CriticalPath& path = hardware.critical_path;
  if (path.layers_s.empty() || hardware.mean_latency_s() == 0) {
    return "";
  }
  // Samples that queue do so because of the rest of the path.
  const bool is_behind = hardware.missed_samples > 0 && !chip.evaluation.uses_timer();
  const double waiting_s = is_behind ? 0 : path.waiting_s;
  const auto slowest = std::ranges::max_element(path.layers_s);
  const double most =
      std::max({*slowest, path.mesh_s, path.synchronisation_s, path.memory_s, waiting_s});
  const auto sentences = [&](const std::string& part, const std::string& advice) {
    const double whole = hardware.mean_latency_s() - (path.waiting_s - waiting_s);
    return fmt::format("{} takes {:.0f}% of the critical path{}. {}.", part,
                       100 * ratio(most, whole),
                       is_behind ? ", once a late sample has started" : "", advice);
  };
  const Adviser adviser(chip, contents, ledger, hardware);
  if (most == *slowest) {
    const LayerResult& layer = layers[PopulationId(slowest - path.layers_s.begin())];
    return sentences(
        fmt::format("Layer {}, on {},", quote(layer.name), format_count(layer.cores, "core")),
        adviser.on_layer(layer));
  }
  if (most == path.mesh_s) {
    return sentences("The mesh", adviser.on_mesh());
  }
  if (most == path.synchronisation_s) {
    return sentences("Synchronisation", adviser.on_synchronisation());
  }
  return most == path.memory_s ? sentences("Memory outside the cores", adviser.on_memory())
                               : sentences("Waiting", adviser.on_waiting());
}

}  // namespace spikeloom
