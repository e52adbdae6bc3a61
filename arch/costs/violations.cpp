#include "arch/costs/violations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "arch/costs/spike_size.hpp"
#include "base/text.hpp"
#include "mappers/soft_limits.hpp"

namespace spikeloom {
namespace {

using Sentences = std::vector<std::string>;

void add_once(Sentences& sentences, std::string sentence) {
  if (std::ranges::find(sentences, sentence) == sentences.end()) {
    sentences.push_back(std::move(sentence));
  }
}

/// A clock and its supply.
struct ClockDomain {
  std::string name;
  const char* limit_key;
  double clock_hz;
  double max_clock_hz;
  std::optional<double> voltage_v;
};

void check_domain(const ClockDomain& domain, const Technology& technology, Sentences& sentences) {
  const auto volts = [](double value) { return format_quantity(value, Dimension::voltage); };
  const std::optional<double> voltage = domain.voltage_v;
  if (voltage && (*voltage < technology.min_voltage_v || *voltage > technology.max_voltage_v)) {
    add_once(sentences, fmt::format("A supply of {} is outside the technology's range of {} to {}.",
                                    volts(*voltage), volts(technology.min_voltage_v),
                                    volts(technology.max_voltage_v)));
  }
  constexpr double rounding_slack = 1 + 1e-9;
  if (domain.clock_hz > rounding_slack * domain.max_clock_hz) {
    const bool can_rise = technology.scales && voltage.value_or(0) < technology.max_voltage_v;
    add_once(
        sentences,
        fmt::format(
            "The clock of {} is beyond the {} that {} can reach at {} ({}). Lower the clock{}.",
            format_quantity(domain.clock_hz, Dimension::frequency),
            format_quantity(domain.max_clock_hz, Dimension::frequency), domain.name,
            voltage ? volts(*voltage) : "the usual voltage", domain.limit_key,
            can_rise ? ", or try 'voltage: auto'" : ""));
  }
}

void check_core_design(const Chip& chip, const CoreSpec& core, Sentences& sentences) {
  const bool is_on_wires = chip.noc.kind == Interconnect::wires;
  if (!is_on_wires || core.kind->includes_router()) {
    check_domain({fmt::format("a core of kind '{}'", core.kind_name), "core.max_clock",
                  core.clock_hz, core.max_clock_hz, core.voltage_v},
                 chip.technology, sentences);
  }
  if (is_on_wires && core.kind->includes_router()) {
    add_once(sentences, fmt::format("A core of kind '{}' sends packets, and has no wire for each "
                                    "neuron. Set noc.kind=mesh.",
                                    core.kind_name));
  }
}

void check_rate(const HardwareResults& hardware, Sentences& sentences) {
  const CoreResult& busiest = *std::ranges::max_element(hardware.cores, {}, &CoreResult::busy_s);
  if (hardware.missed_samples > 0) {
    sentences.push_back(
        fmt::format("The chip misses the deadline of {} of {} samples, by up to {}, so it cannot "
                    "keep the workload's rate.",
                    with_commas(hardware.missed_samples), with_commas(hardware.latencies_s.size()),
                    format_quantity(hardware.worst_lateness_s, Dimension::time)));
  } else if (const double load = ratio(busiest.busy_s, hardware.all_periods_s); load > 1) {
    // Where many samples may overlap, a short run ends before its backlog breaks a deadline.
    sentences.push_back(
        fmt::format("Core {} has {:.2f} times the work that fits the samples' periods, so the chip "
                    "cannot keep the workload's rate.",
                    describe(busiest.position), load));
  }
}

/// Returns the bits that no memory has room for.
std::int64_t hold_run_ahead_sums(const Capacity& kind, const Resources& mapped, CoreResult& core) {
  const Resources sums = kind.needs({.states = core.run_ahead_sums}) - kind.needs({});
  const std::int64_t all = mapped.memory_bits + sums.memory_bits;
  const std::int64_t lacking =
      std::max<std::int64_t>(mapped.local_bits + sums.local_bits - kind.memory_bits(), 0);
  if (kind.memory_bits() != unlimited) {
    core.memory_used_bits = std::min(all, kind.memory_bits()) + lacking;
    core.spilt_bits = all - core.memory_used_bits;
  }
  return lacking;
}

void check_run_ahead(const Chip& chip, const Plan& plan, HardwareResults& hardware,
                     Sentences& sentences) {
  if (std::ranges::max(hardware.cores, {}, &CoreResult::run_ahead_sums).run_ahead_sums == 0) {
    return;
  }
  const IndexedVector<TileId, Resources> mapped = resources_used(plan.problem(), plan.mapping());
  std::pair<std::int64_t, TileId> worst;
  for (const TileId id : chip.cores.ids()) {
    worst = std::max(
        worst, {hold_run_ahead_sums(*chip.cores[id].kind, mapped[id], hardware.cores[id]), id});
  }
  if (worst.first > 0) {
    sentences.push_back(
        fmt::format("The memory of {} is {} short for the sums of steps that others run ahead to. "
                    "Give it more, or lower dataflow.window or dataflow.samples_in_flight.",
                    chip.topology.name(worst.second), describe_bits(worst.first)));
  }
}

void check_endurance(const Chip& chip, HardwareResults& hardware, Sentences& sentences) {
  double most_wear = 0;
  for (const TileId id : chip.cores.ids()) {
    if (const std::optional<double> endurance = chip.cores[id].kind->write_endurance()) {
      most_wear = std::max(most_wear, ratio(hardware.cores[id].most_weight_writes, *endurance));
    }
  }
  if (most_wear > 0) {
    hardware.wear_out_s = hardware.duration_s / most_wear;
  }
  if (most_wear > 1) {
    sentences.push_back(
        fmt::format("A synapse is written {:.3g} times as often as it can endure "
                    "(core.write.endurance). Learn less often, or use other devices.",
                    most_wear));
  }
}

}  // namespace

Sentences design_violations(const Chip& chip, const ChipContents& contents, double area_m2) {
  Sentences sentences;
  const CoreSpec* checked = nullptr;
  for (const TileId id : chip.cores.ids()) {
    const CoreSpec& core = chip.cores[id];
    if (checked == nullptr || checked->kind != core.kind) {
      check_core_design(chip, core, sentences);
      checked = &core;
    }
    for (std::string& sentence : core.kind->violations(contents, id)) {
      add_once(sentences, std::move(sentence));
    }
  }
  if (const double each = ratio(area_m2, chip.topology.chip_count());
      each > chip.technology.max_area_m2) {
    sentences.push_back(
        fmt::format("A chip of {} is beyond the {} that can be made (technology.max_area).",
                    format_quantity(each, Dimension::area),
                    format_quantity(chip.technology.max_area_m2, Dimension::area)));
  }
  if (chip.noc.kind == Interconnect::mesh) {
    check_domain({"the mesh", "noc.max_clock, or its largest memory", chip.clock_hz,
                  chip.mesh_max_clock_hz, chip.voltage_v},
                 chip.technology, sentences);
  }
  return sentences;
}

Sentences check_run(const Chip& chip, const Plan& plan, const ChipContents& contents,
                    HardwareResults& hardware) {
  Sentences sentences;
  check_rate(hardware, sentences);
  if (std::string misfit = describe_oversized_spike(chip, contents, hardware); !misfit.empty()) {
    sentences.push_back(std::move(misfit));
  }
  check_run_ahead(chip, plan, hardware, sentences);
  check_endurance(chip, hardware, sentences);
  std::ranges::move(describe_broken_limits(plan.problem(), plan.mapping()),
                    std::back_inserter(sentences));
  return sentences;
}

}  // namespace spikeloom
