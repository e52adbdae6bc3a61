#include "arch/description/idle_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "arch/description/detail/declared_keys.hpp"
#include "base/settings/detail/idle_keys.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

/// The whole chip's resolved settings, and then each region's.
std::vector<const Value*> sections_of(const Chip& chip) {
  std::vector<const Value*> sections{&chip.settings};
  if (const Value* regions = chip.settings.find("regions")) {
    for (const Value& region : regions->as<Value::List>()) {
      sections.push_back(&region);
    }
  }
  return sections;
}

std::string word_for(const Value& value) {
  if (const bool* flag = std::get_if<bool>(&value.content())) {
    return *flag ? "true" : "false";
  }
  return value.as<std::string>();
}

/// Whether the chip's description alone shows that a need is not met.
bool rules_out(const Chip& chip, const std::string& need) {
  constexpr std::string_view prefix = "chip.";
  if (!need.starts_with(prefix)) {
    return need == condition::several_chips && chip.topology.chip_count() == 1;
  }
  const std::size_t equals = need.find('=');
  const std::string key = need.substr(prefix.size(), equals - prefix.size());
  const auto words = split(std::string_view(need).substr(equals + 1), ' ');
  return std::ranges::none_of(sections_of(chip), [&](const Value* section) {
    const Value* value = section->find(key);
    return value != nullptr &&
           (equals == std::string::npos || std::ranges::count(words, word_for(*value)) > 0);
  });
}

std::string name_in_warning(const Chip& chip, const ConditionalSetting& setting) {
  return setting.key + (setting.is_built_anyway && chip.technology.scales
                            ? " (apart from what it costs to build)"
                            : "");
}

/// A user's cost holds as written, which would surprise one who has also set a voltage or a
/// process.
void warn_of_fixed_costs(const Chip& chip, std::vector<std::string>& warnings) {
  const auto is_set = [&](const char* key) {
    return std::ranges::any_of(
        sections_of(chip), [key](const Value* section) { return section->find(key) != nullptr; });
  };
  for (const auto& [key, entry] : {std::pair{"voltage", &ReferencePoint::voltage_v},
                                   {"technology.process", &ReferencePoint::process_m}}) {
    std::vector<std::string> fixed;
    for (const ConditionalSetting& setting : chip.conditional_settings) {
      const bool is_on_chip =
          !setting.key.starts_with("storage.") && !setting.key.starts_with("chips.");
      const bool could_follow =
          setting.dimension != Dimension::area || entry == &ReferencePoint::process_m;
      if (setting.cost && setting.cost->value > 0 && is_on_chip && could_follow &&
          !(setting.cost->at.*entry)) {
        fixed.push_back(setting.key);
      }
    }
    if (!fixed.empty() && is_set(key) && !rules_out(chip, condition::scaling)) {
      warnings.push_back(
          fmt::format("chip.{} does not change {}. A cost holds as written, unless it names its "
                      "reference point, as in '2 pJ at 22 nm and 0.8 V'.",
                      key, join(fixed, ", ")));
    }
  }
}

void list_changes(const Node& section, const std::string& prefix,
                  const std::vector<Declaration>& keys, std::vector<ConditionalSetting>& changes) {
  for (const Declaration& declared : keys) {
    const Node* given = section.find(prefix + declared.key);
    if (given == nullptr || !is_users_change(DocumentKind::chip, *given, declared)) {
      continue;
    }
    ConditionalSetting& change = changes.emplace_back(prefix + declared.key, declared.needs);
    change.is_built_anyway = declared.is_built_anyway;
    change.dimension = declared.cost_of.value_or(Dimension::none);
    constexpr std::array scalable{Dimension::energy, Dimension::power, Dimension::time,
                                  Dimension::area};
    if (std::ranges::count(scalable, change.dimension) > 0) {
      change.cost = read_cost(*given, change.key, change.dimension, {0, 1e300});
    }
  }
}

}  // namespace

std::vector<ConditionalSetting> list_conditional_settings(const Chip& chip, const Node& settings) {
  static const std::vector<Declaration> chip_keys = chip_declarations();
  std::vector<ConditionalSetting> changes;
  list_changes(settings, "", chip_keys, changes);
  const std::vector<const Value*> sections = sections_of(chip);
  for (std::size_t place = 0; place < sections.size(); ++place) {
    if (place > 0 && sections[place]->find("voltage") != nullptr) {
      changes.push_back({fmt::format("regions.{}.voltage", place - 1),
                         {condition::scaling, condition::voltage_costs}});
    }
    if (const Value* core = sections[place]->find("core")) {
      const Node& section = place == 0 ? settings : settings.find("regions")->children[place - 1];
      list_changes(section, "core.", declarations_of_core(*core), changes);
    }
  }
  return changes;
}

std::vector<std::string> warn_of_idle_settings(const Chip& chip, const Node& /*settings*/) {
  IdleKeys idle;
  for (const ConditionalSetting& setting : chip.conditional_settings) {
    const auto unmet = std::ranges::find_if(
        setting.needs, [&](const auto& need) { return rules_out(chip, need); });
    if (unmet != setting.needs.end()) {
      idle[*unmet].push_back(name_in_warning(chip, setting));
    }
  }
  std::vector<std::string> warnings = describe_idle_keys(idle);
  warn_of_fixed_costs(chip, warnings);
  return warnings;
}

std::vector<std::string> warn_of_settings_idle_in_run(const Chip& chip, const FeatureSet& facts,
                                                      const std::vector<Cost>& charged) {
  const auto is_ruled_out = [&](const std::string& need) { return rules_out(chip, need); };
  const auto is_missing = [&](const std::string& need) {
    return !need.starts_with("chip.") && !facts.contains(need);
  };
  IdleKeys idle;
  for (const ConditionalSetting& setting : chip.conditional_settings) {
    const std::vector<std::string>& needs = setting.needs;
    const auto comes_from_it = [&](const Cost& cost) {
      return setting.cost && cost.as_written() == setting.cost->value &&
             cost.source == setting.cost->source;
    };
    if (std::ranges::any_of(needs, is_ruled_out)) {
      continue;
    }
    if (const auto unmet = std::ranges::find_if(needs, is_missing); unmet != needs.end()) {
      idle[*unmet].push_back(name_in_warning(chip, setting));
    } else if (setting.dimension == Dimension::energy &&
               std::ranges::none_of(charged, comes_from_it)) {
      idle["any such operation in this run"].push_back(setting.key);
    }
  }
  return describe_idle_keys(idle);
}

}  // namespace spikeloom
