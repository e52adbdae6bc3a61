#include "report/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/arithmetic.hpp"
#include "base/text.hpp"
#include "base/units.hpp"
#include "mappers/mapping.hpp"
#include "report/fault_report.hpp"
#include "report/ideal_change.hpp"
#include "report/table.hpp"

namespace spikeloom {
namespace {

std::string energy_text(double joules, const HardwareResults& hardware) {
  return format_figure("energy_j", joules, hardware.energy_is_relative);
}

std::string power_text(double watts, const HardwareResults& hardware) {
  return format_figure("power_w", watts, hardware.energy_is_relative);
}

std::string seconds(double value) {
  return format_quantity(value, Dimension::time);
}

void add_wrapped(const char* label, const std::string& text, TextRows& rows) {
  constexpr std::size_t widest = 86;
  rows.push_back({label, ""});
  for (const std::string_view word : split(text, ' ')) {
    if (rows.back().back().size() + word.size() >= widest) {
      rows.push_back({"", ""});
    }
    std::string& line = rows.back().back();
    line.append(line.empty() ? "" : " ").append(word);
  }
}

void add_totals(const Results& results, const HardwareResults& hardware, TextRows& rows) {
  const std::string& noun = results.answer.sample_noun;
  const double energy = hardware.energy_j();
  rows.push_back(
      {"Energy", fmt::format("{} per {}, {} per synaptic operation, {} in all",
                             energy_text(ratio(energy, results.samples), hardware), noun,
                             energy_text(ratio(energy, results.activity().synaptic_ops), hardware),
                             energy_text(energy, hardware))});
  if (hardware.energy_is_relative) {
    rows.push_back(
        {"", "these units are relative: they compare runs on this chip, and are not joules"});
  }
  rows.push_back(
      {"Latency",
       fmt::format("{} per {}, {} at worst, {} in all", seconds(hardware.mean_latency_s()), noun,
                   seconds(std::ranges::max(hardware.latencies_s)), seconds(hardware.duration_s))});
  rows.push_back(
      {"Area",
       fmt::format("{}, with {} of {} in use{}", format_quantity(hardware.area_m2, Dimension::area),
                   with_commas(hardware.cores_used()), format_count(hardware.cores.size(), "core"),
                   hardware.passes > 1 ? fmt::format(", in {} passes", hardware.passes) : "")});
  rows.push_back(
      {"Power", fmt::format("{} on average, {} when idle{}",
                            power_text(ratio(energy, hardware.duration_s), hardware),
                            power_text(hardware.idle_power_w, hardware),
                            hardware.voltage_v
                                ? ", at " + format_quantity(*hardware.voltage_v, Dimension::voltage)
                                : "")});
  if (hardware.wear_out_s) {
    rows.push_back({"Endurance", "the busiest synapse lasts for " + seconds(*hardware.wear_out_s) +
                                     " of such work"});
  }
  rows.push_back({"Feasible", hardware.violations.empty() ? "yes" : "no"});
  for (const std::string& violation : hardware.violations) {
    rows.push_back({"", violation});
  }
  add_wrapped("Standing", hardware.standing.describe(), rows);
  if (const std::optional<PublishedEstimate> paper = hardware.published) {
    rows.push_back(
        {"Published", fmt::format("{} and {} per {}, on {}, by the paper's own formulas",
                                  energy_text(paper->energy_j, hardware), seconds(paper->latency_s),
                                  noun, format_quantity(paper->area_m2, Dimension::area))});
  }
}

void add_busiest(const HardwareResults& hardware, TextRows& rows) {
  const CoreResult& core = *std::ranges::max_element(hardware.cores, {}, &CoreResult::busy_s);
  rows.push_back({"Busiest", fmt::format("core {}, with {}: {} of the time",
                                         describe(core.position), join(core.layers, ", "),
                                         percent(ratio(core.busy_s, hardware.duration_s)))});
  if (!hardware.links.empty()) {
    rows.push_back({"", format_busiest_link(hardware.links)});
  }
  if (hardware.storage_busy_s > 0) {
    rows.push_back({"", fmt::format("storage: {} of the time",
                                    percent(ratio(hardware.storage_busy_s, hardware.duration_s)))});
  }
  if (hardware.shared_memory_busy_s > 0) {
    rows.push_back(
        {"", fmt::format("shared memory: {} of the time",
                         percent(ratio(hardware.shared_memory_busy_s, hardware.duration_s)))});
  }
}

std::string bar_for(double share) {
  constexpr double full_bar = 50;
  std::string bar(std::lround(full_bar * share), '#');
  return bar;
}

std::string format_critical_path(const Results& results, const HardwareResults& hardware) {
  constexpr std::size_t most_rows = 8;
  auto parts = results.latency_by_layer();
  std::erase_if(parts, [](const auto& part) { return part.second == 0; });
  std::ranges::stable_sort(parts, std::greater{}, &decltype(parts)::value_type::second);
  if (parts.size() > most_rows) {
    double rest = 0;
    for (const auto& [name, time] : std::span(parts).subspan(most_rows - 1)) {
      rest += time;
    }
    parts[most_rows - 1] = {fmt::format("{} others", parts.size() - most_rows + 1), rest};
    parts.resize(most_rows);
  }
  TextRows rows;
  for (const auto& [name, time] : parts) {
    const double share = ratio(time, hardware.mean_latency_s());
    rows.push_back({name, seconds(time), percent(share), bar_for(share)});
  }
  return rows.empty() ? ""
                      : fmt::format("Latency along the critical path\n{}\n", align(rows, "<>><"));
}

std::string format_energy(const HardwareResults& hardware) {
  std::vector<std::pair<double, std::string>> components;
  for (const auto& [name, energy] : hardware.energy_by_component()) {
    if (energy > 0) {
      components.emplace_back(energy, name);
    }
  }
  std::ranges::sort(components, std::greater{});
  TextRows rows;
  for (const auto& [energy, name] : components) {
    const double share = ratio(energy, hardware.energy_j());
    rows.push_back({name, energy_text(energy, hardware), percent(share), bar_for(share)});
  }
  // Where no cost is assumed, a share of zero would pass for certainty.
  const double assumed = ratio(hardware.assumed_energy_j(), hardware.energy_j());
  const std::string basis = assumed < 0.0005 ? "only what is modelled; see below"
                                             : percent(assumed) + " rests on assumed costs";
  std::string text =
      fmt::format("Energy by component ({})\n{}\nNot modelled\n", basis, align(rows, "<>><"));
  for (const std::string& phrase : hardware.not_modelled) {
    text += fmt::format("  {}\n", phrase);
  }
  return text + "\n";
}

std::string describe_memory(const IndexedVector<TileId, CoreResult>& cores) {
  const CoreResult& fullest = *std::ranges::max_element(cores, {}, [](const CoreResult& core) {
    return ratio(core.memory_used_bits + core.spilt_bits, core.memory_bits);
  });
  if (fullest.memory_used_bits == 0) {
    return "";
  }
  return fmt::format(
      " The fullest, core {}, uses {} of its {}{}.", describe(fullest.position),
      describe_bits(fullest.memory_used_bits), describe_bits(fullest.memory_bits),
      fullest.spilt_bits > 0 ? ", and spills " + describe_bits(fullest.spilt_bits) : "");
}

std::string format_counts(const Results& results) {
  const Activity activity = results.activity();
  std::string text = format_count(activity.spikes, "spike") + ", " +
                     format_count(activity.synaptic_ops, "synaptic operation");
  if (results.hardware) {
    text += ", " + format_count(results.hardware->traffic.flit_hops, "flit-hop");
    if (const std::uint64_t dropped = results.hardware->traffic.dropped_packets; dropped > 0) {
      text += fmt::format(", {} dropped", format_count(dropped, "packet"));
    }
  }
  return text;
}

}  // namespace

std::string format_results(const Results& results) {
  const Provenance& run = results.provenance;
  std::string text = fmt::format("{} {}: {}, {} timing\n\n", run.workload_name,
                                 results.hardware ? "on " + run.chip_name : "without hardware",
                                 format_count(results.samples, results.answer.sample_noun),
                                 results.hardware ? name_of(run.timing) : "no");

  TextRows rows{{"Answer", results.answer.headline}};
  if (results.hardware) {
    add_totals(results, *results.hardware, rows);
    add_busiest(*results.hardware, rows);
    if (!results.hardware->bottleneck.empty()) {
      add_wrapped("Slowest", results.hardware->bottleneck, rows);
    }
    if (!results.hardware->faults.empty()) {
      rows.push_back({"Faults", format_faults(*results.hardware)});
    }
  }
  rows.push_back({"Activity", format_counts(results)});
  if (!results.inexact_settings.empty()) {
    rows.push_back({"Inexact", "the spikes depend on " + join(results.inexact_settings, ", ")});
  }
  for (const std::string& line : format_ideal_change(results)) {
    rows.push_back({"", line});
  }
  text += align(rows, "<<") + "\n";
  if (results.hardware) {
    text += format_critical_path(results, *results.hardware) + format_energy(*results.hardware);
  }
  return text + fmt::format("Spike digest {}\n", format_digest(results.spike_digest));
}

std::string format_busiest_link(const std::vector<LinkResult>& links) {
  const auto link = std::ranges::max_element(links, {}, &LinkResult::flits);
  if (link == links.end()) {
    return "no link was used";
  }
  return fmt::format("link from {} to {}: {} of the time", link->from, link->to,
                     percent(link->utilisation));
}

std::string format_host_usage(const HostUsage& host) {
  return fmt::format("Simulated in {:.2f} s and {} MiB\n", host.wall_time_s,
                     host.peak_memory_bytes >> 20);
}

std::string format_fit(const Network& network, const IndexedVector<TileId, CoreResult>& cores) {
  TextRows rows{{"layer", "shape", "neurons", "cores"}};
  for (const Population& layer : network.populations()) {
    const auto holds = [&](const CoreResult& core) {
      return std::ranges::find(core.layers, layer.name) != core.layers.end();
    };
    const auto [channels, height, width] = layer.shape;
    if (!layer.is_stimulus()) {
      rows.push_back({layer.name, fmt::format("{} x {} x {}", channels, height, width),
                      with_commas(layer.shape.size()),
                      with_commas(std::ranges::count_if(cores, holds))});
    }
  }
  const auto used =
      std::ranges::count_if(cores, [](const CoreResult& core) { return core.neurons > 0; });
  return fmt::format("The network fits on {} of {}.{}\n{}", with_commas(used),
                     format_count(cores.size(), "core"), describe_memory(cores),
                     align(rows, "<>>>"));
}

std::string format_passes(const Network& network, const Mapping& mapping) {
  std::vector<std::vector<std::string>> layers(count_passes(mapping));
  if (layers.size() == 1) {
    return "";
  }
  for (const Placement& slice : mapping) {
    if (const std::string& name = network[slice.population].name;
        std::ranges::count(layers[slice.pass], name) == 0) {
      layers[slice.pass].push_back(name);
    }
  }
  TextRows rows{{"pass", "layers"}};
  for (const std::vector<std::string>& names : layers) {
    rows.push_back({std::to_string(rows.size() - 1), join(names, ", ")});
  }
  return fmt::format("It runs in {} passes.\n{}", layers.size(), align(rows, "><"));
}

}  // namespace spikeloom
