#include "report/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/arithmetic.hpp"
#include "base/version.hpp"
#include "report/bottleneck.hpp"
#include "report/fault_report.hpp"
#include "report/ideal_change.hpp"

namespace spikeloom {
namespace {

template <typename T>
Value to_map(const std::map<std::string, T>& entries) {
  return Value::Map(entries.begin(), entries.end());
}

/// What follows the last underscore, as in "energy_j".
std::string_view suffix_of(std::string_view name) {
  return name.substr(std::min(name.rfind('_'), name.size()));
}

/// A key ends in its unit, unless the map that holds it does. The keys of such a map, and those of
/// `result`, are names that a user or a workload has chosen.
bool has_unit(std::string_view key, std::string_view suffix) {
  const std::string_view map = key.substr(0, key.find('.'));
  const bool holds_names = map == "result" || suffix_of(map) == "_s" || suffix_of(map) == "_j";
  return suffix_of(holds_names ? map : key) == suffix;
}

Value describe_counts(const Results& results) {
  const Activity activity = results.activity();
  const TrafficCounts traffic = results.hardware ? results.hardware->traffic : TrafficCounts{};
  return Value::Map{{"spikes", activity.spikes},
                    {"synaptic_ops", activity.synaptic_ops},
                    {"neuron_updates", activity.neuron_updates},
                    {"packets", traffic.packets},
                    {"flits", traffic.flits},
                    {"flit_hops", traffic.flit_hops},
                    {"dropped_packets", traffic.dropped_packets},
                    {"sync_packets", traffic.sync_packets},
                    {"sync_flit_hops", traffic.sync_flit_hops}};
}

Value describe_provenance(const Provenance& provenance) {
  return Value::Map{{"version", std::string(version())},
                    {"seed", provenance.seed},
                    {"timing", name_of(provenance.timing)},
                    {"mapper", provenance.timing == Timing::none ? Value() : provenance.mapper},
                    {"chip_name", provenance.chip_name},
                    {"workload_name", provenance.workload_name},
                    {"chip", provenance.chip},
                    {"workload", provenance.workload},
                    {"input_sha256", to_map(provenance.input_hashes)}};
}

Value describe_published(const std::optional<PublishedEstimate>& estimate) {
  if (!estimate) {
    return {};
  }
  return Value::Map{{"area_m2", estimate->area_m2},
                    {"latency_s", estimate->latency_s},
                    {"energy_per_sample_j", estimate->energy_j},
                    {"energy_delay_product_js", estimate->energy_j * estimate->latency_s}};
}

Value::Map describe_hardware(const HardwareResults& hardware, std::uint64_t samples) {
  const std::vector<double>& latencies = hardware.latencies_s;
  return {
      {"energy_j", hardware.energy_j()},
      {"energy_is_relative", hardware.energy_is_relative},
      {"duration_s", hardware.duration_s},
      {"area_m2", hardware.area_m2},
      {"latency_s", hardware.mean_latency_s()},
      {"worst_latency_s", latencies.empty() ? 0.0 : std::ranges::max(latencies)},
      {"energy_by_component_j", to_map(hardware.energy_by_component())},
      {"assumed_energy_share", ratio(hardware.assumed_energy_j(), hardware.energy_j())},
      {"routing_entries", hardware.routing_entries},
      {"published_estimate", describe_published(hardware.published)},
      {"shared_memory_utilisation", ratio(hardware.shared_memory_busy_s, hardware.duration_s)},
      {"cores_used", hardware.cores_used()},
      {"faults", describe_faults(hardware)},
      {"connection_lists", hardware.connection_lists.empty() ? Value() : hardware.connection_lists},
      {"storage_utilisation", ratio(hardware.storage_busy_s, hardware.duration_s)},
      {"mean_power_w", ratio(hardware.energy_j(), hardware.duration_s)},
      {"idle_power_w", hardware.idle_power_w},
      {"energy_delay_js", ratio(hardware.energy_j(), samples) * hardware.mean_latency_s()},
      {"voltage_v", hardware.voltage_v ? *hardware.voltage_v : Value()},
      {"feasible", hardware.violations.empty()},
      {"violations", hardware.violations},
      {"not_modelled", hardware.not_modelled},
      {"passes", hardware.passes},
      {"wear_out_s", hardware.wear_out_s ? *hardware.wear_out_s : Value()},
      {"standing", Value::Map{{"kind", hardware.standing.kind},
                              {"evidence", hardware.standing.evidence},
                              {"changed_keys", hardware.standing.changed_keys},
                              {"text", hardware.standing.describe()}}}};
}

}  // namespace

Value summarise(const Results& results, const HostUsage& host) {
  Value summary;
  summary["format_version"] = results_format_version;
  summary["samples"] = results.samples;
  // A run without hardware has the same keys, each null.
  for (auto& [key, value] :
       describe_hardware(results.hardware.value_or(HardwareResults{}), results.samples)) {
    summary[key] = results.hardware ? std::move(value) : Value();
  }
  const auto path = results.latency_by_layer();
  summary["latency_by_layer_s"] =
      results.hardware ? Value(Value::Map(path.begin(), path.end())) : Value();
  summary["counts"] = describe_counts(results);
  summary["spike_digest"] = format_digest(results.spike_digest);
  summary["result"] = results.answer.result;
  summary["inexact_settings"] = results.inexact_settings;
  summary["ideal"] = describe_ideal(results);
  summary["bottleneck"] = results.hardware ? Value(name_bottleneck(results)) : Value();
  summary["warnings"] = results.warnings;
  summary["provenance"] = describe_provenance(results.provenance);
  summary["host"] = describe_host(host);
  return summary;
}

Value describe_host(const HostUsage& host) {
  return Value::Map{{"wall_time_s", host.wall_time_s},
                    {"peak_memory_bytes", host.peak_memory_bytes}};
}

std::string format_digest(std::uint64_t digest) {
  return fmt::format("{:016x}", digest);
}

Dimension dimension_of(std::string_view key) {
  constexpr std::array<std::pair<std::string_view, Dimension>, 6> suffixes{
      {{"_j", Dimension::energy},
       {"_w", Dimension::power},
       {"_s", Dimension::time},
       {"_m2", Dimension::area},
       {"_v", Dimension::voltage},
       {"_bytes", Dimension::memory}}};
  for (const auto& [suffix, dimension] : suffixes) {
    if (has_unit(key, suffix)) {
      return dimension;
    }
  }
  return Dimension::none;
}

bool holds_energy(std::string_view key) {
  return has_unit(key, "_j") || has_unit(key, "_w") || has_unit(key, "_js");
}

std::vector<std::string> texts_in(const Value& value) {
  std::vector<std::string> texts;
  const auto* list = std::get_if<Value::List>(&value.content());
  for (const Value& item : list != nullptr ? *list : Value::List{}) {
    if (const auto* text = std::get_if<std::string>(&item.content())) {
      texts.push_back(*text);
    }
  }
  return texts;
}

std::optional<double> number_in(const Value& value) {
  if (const auto* whole = std::get_if<std::int64_t>(&value.content())) {
    return static_cast<double>(*whole);
  }
  const auto* real = std::get_if<double>(&value.content());
  return real == nullptr ? std::nullopt : std::optional(*real);
}

}  // namespace spikeloom
