#include "sweep/first_release.hpp"

#include <algorithm>
#include <array>

namespace spikeloom::sweep {
namespace {

/// The keys that have come since and have a default, with those below them.
constexpr auto later_keys = std::to_array<std::string_view>({"technology",
                                                             "power",
                                                             "standing",
                                                             "pass_weights",
                                                             "mapping.max_passes",
                                                             "noc.topology",
                                                             "noc.routing",
                                                             "noc.tree",
                                                             "noc.max_clock",
                                                             "noc.router",
                                                             "noc.reference",
                                                             "shared_memory.on_chip",
                                                             "core.max_clock",
                                                             "core.reads",
                                                             "core.converters",
                                                             "core.max_lines",
                                                             "core.min_voltage",
                                                             "core.static_power",
                                                             "core.encoding",
                                                             "core.neuron_order",
                                                             "core.limits",
                                                             "core.queue_packets",
                                                             "core.streams_spikes",
                                                             "core.input_layer",
                                                             "core.holds_dense_weights",
                                                             "core.channel_group",
                                                             "core.energy.event",
                                                             "core.energy.discarded_synapse",
                                                             "core.energy.kernel",
                                                             "core.time.event",
                                                             "core.time.discarded_synapse",
                                                             "core.time.kernel",
                                                             "core.write",
                                                             "core.energy.synapse_update",
                                                             "core.energy.trace_update",
                                                             "core.time.synapse_update",
                                                             "core.time.trace_update"});

bool is_later(const std::string& key) {
  return std::ranges::any_of(later_keys, [&key](std::string_view later) {
    return key.starts_with(later) && (key.size() == later.size() || key[later.size()] == '.');
  });
}

std::string without_reference_point(const std::string& cost) {
  const std::size_t at = cost.find(" at ");
  const std::size_t source = cost.find(" (");
  return at < source && source != std::string::npos ? cost.substr(0, at) + cost.substr(source)
                                                    : cost;
}

Value as_first_recorded(const Value& value, const std::string& path) {
  if (const auto* text = std::get_if<std::string>(&value.content())) {
    return *text == "up to 64 MiB" ? "64 MiB" : without_reference_point(*text);
  }
  if (const auto* items = std::get_if<Value::List>(&value.content())) {
    // A region's keys are a chip's.
    Value::List kept;
    for (const Value& item : *items) {
      kept.push_back(as_first_recorded(item, ""));
    }
    return kept;
  }
  const auto* entries = std::get_if<Value::Map>(&value.content());
  if (entries == nullptr) {
    return value;
  }
  Value::Map kept;
  for (const auto& [key, entry] : *entries) {
    if (!is_later(path + key)) {
      kept.emplace_back(key, as_first_recorded(entry, path + key + "."));
    }
  }
  return kept;
}

}  // namespace

std::optional<Value> settings_in_first_release(const Chip& chip) {
  if (std::ranges::any_of(chip.conditional_settings, is_later, &ConditionalSetting::key)) {
    return std::nullopt;
  }
  Value settings = as_first_recorded(chip.settings, "");
  // Its default was 0.
  if (std::ranges::count(chip.conditional_settings, "mapping.measured_samples",
                         &ConditionalSetting::key) == 0) {
    settings["mapping"]["measured_samples"] = 0;
  }
  return settings;
}

}  // namespace spikeloom::sweep
