#include "arch/description/idle_settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/registry.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

/// Settings, or groups of them, that matter only under a condition.
struct Switch {
  const char* condition;
  bool is_on;
  std::vector<const char*> keys;
};

bool has_controller(const Chip& chip, const std::string& wanted) {
  const auto has_it = [&wanted](const Value& section) {
    const Value* controller = section.find("core.controller");
    return controller != nullptr && controller->as<std::string>() == wanted;
  };
  const Value* regions = chip.settings.find("regions");
  return has_it(chip.settings) ||
         (regions != nullptr && std::ranges::any_of(regions->as<Value::List>(), has_it));
}

std::vector<Switch> switches_of(const Chip& chip) {
  return {{"chip.numerics=device", chip.numerics == Numerics::device, {"core.device"}},
          {"chip.core.controller=firmware",
           has_controller(chip, "firmware"),
           {"core.firmware", "core.controller_memory", "core.watchdog_instructions"}},
          {"chip.core.controller=table",
           has_controller(chip, "table"),
           {"core.instructions.event", "core.instructions.run", "core.instructions.evaluate",
            "core.instructions.search", "core.spike_registers"}},
          {"more than one chip", chip.topology.chip_count() > 1, {"chips.link"}},
          {"chip.sync=dataflow",
           chip.settings.at("sync").as<std::string>() == "dataflow",
           {"dataflow"}},
          {"chip.evaluation.on=timer or timer-all",
           chip.evaluation.uses_timer(),
           {"evaluation.period_cycles"}},
          {"chip.noc.packet.format=compressed",
           chip.noc.packet.kind == PacketFormat::Kind::compressed,
           {"noc.packet.header_flits", "noc.packet.spikes_per_flit", "noc.packet.max_flits",
            "noc.packet.max_spikes", "noc.packet.one_position"}},
          {"chip.noc.kind=mesh",
           chip.noc.kind == Interconnect::mesh,
           {"noc.buffer_flits", "noc.router_cycles", "noc.link_cycles", "noc.energy_per_bit",
            "noc.routing_entries", "noc.input_fifo_flits", "noc.output_fifo_flits"}}};
}

std::vector<SettingHelp> all_declared_settings() {
  std::vector<SettingHelp> settings = chip_settings_help();
  for (const auto& [kind, entry] : Registry<CoreKind>::entries()) {
    const std::unique_ptr<CoreKind> core = entry.make();
    Schema schema("chip.core.");
    core->declare(schema);
    std::ranges::move(schema.help(), std::back_inserter(settings));
  }
  return settings;
}

bool is_default(const Node& node, const std::string& name) {
  static const std::vector<SettingHelp> settings = all_declared_settings();
  const std::optional<double> number = parse_real(node.text);
  return std::ranges::any_of(settings, [&](const SettingHelp& setting) {
    return setting.key == "chip." + name &&
           (setting.fallback == node.text || (number && number == parse_real(setting.fallback)));
  });
}

/// Appends the settings at or below `node` that the user has changed.
void list_users_own(const Node& node, const std::string& name, std::vector<std::string>& names) {
  if (node.kind == Node::Kind::scalar && !is_shipped(DocumentKind::chip, node.where) &&
      !is_default(node, name)) {
    names.push_back(name);
  }
  for (const Node& child : node.children) {
    list_users_own(child, name + "." + child.key, names);
  }
}

/// Those under `keys` that the user has changed, for the whole chip or in a region.
std::vector<std::string> changed_under(const std::vector<const char*>& keys, const Node& settings) {
  std::vector<const Node*> sections{&settings};
  if (const Node* regions = settings.find("regions")) {
    for (const Node& region : regions->children) {
      sections.push_back(&region);
    }
  }
  std::vector<std::string> names;
  for (const Node* section : sections) {
    for (const char* key : keys) {
      if (const Node* given = section->find(key)) {
        list_users_own(*given, key, names);
      }
    }
  }
  return names;
}

}  // namespace

std::vector<std::string> warn_of_idle_settings(const Chip& chip, const Node& settings) {
  std::vector<std::string> warnings;
  for (const Switch& needed : switches_of(chip)) {
    if (needed.is_on) {
      continue;
    }
    if (const std::vector<std::string> idle = changed_under(needed.keys, settings); !idle.empty()) {
      warnings.push_back(fmt::format("Without {}, there is no effect from {}.", needed.condition,
                                     join(idle, ", ")));
    }
  }
  return warnings;
}

}  // namespace spikeloom
