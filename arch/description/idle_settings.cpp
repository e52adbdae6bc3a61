#include "arch/description/idle_settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/registry.hpp"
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
    return value != nullptr && std::ranges::count(words, value->as<std::string>()) > 0;
  });
}

void list_changes(const Node& section, const std::string& prefix,
                  const std::vector<Declaration>& keys, std::vector<ConditionalSetting>& changes) {
  for (const Declaration& declared : keys) {
    const Node* given = section.find(prefix + declared.key);
    if (given == nullptr || !is_users_change(DocumentKind::chip, *given, declared)) {
      continue;
    }
    ConditionalSetting& change = changes.emplace_back(prefix + declared.key, declared.needs);
    if (declared.accepts == fmt::format("{} (source)", name_of(Dimension::energy))) {
      change.energy = read_cost(*given, change.key, Dimension::energy, {0, 1e300});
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
    if (const Value* kind = sections[place]->find("core.kind")) {
      const std::vector<Declaration> keys = declarations_of([kind](Schema& schema) {
        Registry<CoreKind>::make(kind->as<std::string>())->declare(schema);
      });
      const Node& section = place == 0 ? settings : settings.find("regions")->children[place - 1];
      list_changes(section, "core.", keys, changes);
    }
  }
  return changes;
}

std::vector<std::string> warn_of_idle_settings(const Chip& chip, const Node& /*settings*/) {
  IdleKeys idle;
  for (const auto& [key, needs, energy] : chip.conditional_settings) {
    const auto unmet =
        std::ranges::find_if(needs, [&](const auto& need) { return rules_out(chip, need); });
    if (unmet != needs.end()) {
      idle[*unmet].push_back(key);
    }
  }
  return describe_idle_keys(idle);
}

std::vector<std::string> warn_of_settings_idle_in_run(const Chip& chip, const FeatureSet& facts,
                                                      const std::vector<Cost>& charged) {
  const auto is_ruled_out = [&](const std::string& need) { return rules_out(chip, need); };
  const auto is_missing = [&](const std::string& need) {
    return !need.starts_with("chip.") && !facts.contains(need);
  };
  IdleKeys idle;
  for (const auto& [key, needs, energy] : chip.conditional_settings) {
    if (std::ranges::any_of(needs, is_ruled_out)) {
      continue;
    }
    if (const auto unmet = std::ranges::find_if(needs, is_missing); unmet != needs.end()) {
      idle[*unmet].push_back(key);
    } else if (energy && std::ranges::count(charged, *energy) == 0) {
      idle["any such operation in this run"].push_back(key);
    }
  }
  return describe_idle_keys(idle);
}

}  // namespace spikeloom
