#include "network/plasticity/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "base/registry.hpp"
#include "base/text.hpp"
#include "network/plasticity/detail/common_keys.hpp"

namespace spikeloom {
namespace {

bool names_a_rule_file(const Node& rule) {
  return rule.text.find_first_of("./") != std::string::npos;
}

std::shared_ptr<const LearningRule> load_rule(const Node& rule, InputFiles& files) {
  if (!names_a_rule_file(rule)) {
    return Registry<NamedRule>::make(rule.text, rule.where)->rule();
  }
  const FileName file = read_file_name(rule, "rule");
  return parse_rule(files.read_text(file), file.path);
}

double seconds_in_steps(double seconds, std::optional<double> dt_s, const std::string& name,
                        const Location& where) {
  if (!dt_s) {
    throw InputError(where, fmt::format("'{}' is a time, but a step has no length", name),
                     fmt::format("Give the workload a 'dt', such as 1 ms, or write it like "
                                 "'{}: 20 steps'.",
                                 name));
  }
  return seconds / *dt_s;
}

double read_time_constant(const Node& given, std::optional<double> dt_s) {
  const std::string_view text = read_text(given, given.key);
  const std::size_t unit = text.find("step");
  if (unit != std::string_view::npos && (text.ends_with("step") || text.ends_with("steps"))) {
    if (const double steps = parse_real(trim(text.substr(0, unit))).value_or(0); steps > 0) {
      return steps;
    }
  }
  const double seconds = parse_quantity(text, Dimension::time).value_or(0);
  if (seconds <= 0) {
    throw InputError(given.where, fmt::format("'{}' cannot be {}", given.key, quote(text)),
                     "Give a time above 0 with its unit, like 20 ms or 20 steps.");
  }
  return seconds_in_steps(seconds, dt_s, given.key, given.where);
}

/// The sign is the rule's, so a negative amplitude would turn depression into potentiation.
void check_amplitude(const LearningRule& rule, const Node& given, double value) {
  const bool is_shipped = rule.name == "stdp" || rule.name == "reward-stdp";
  if (is_shipped && lower_case(given.key).starts_with("a_") && value < 0) {
    throw InputError(given.where, quote(given.key) + " is negative",
                     "Give both amplitudes as positive numbers. The rule subtracts a_minus.");
  }
}

}  // namespace

void PlasticitySettings::declare(Schema& schema, Setting setting) {
  schema.custom(setting, "map", std::bind_front(&PlasticitySettings::read, this));
}

Value PlasticitySettings::read(const Node& map, const std::string& name) {
  if (map.kind != Node::Kind::map || map.find("rule") == nullptr) {
    throw InputError(map.where, fmt::format("'{}' needs a map with a 'rule'", name),
                     "Write it like {rule: stdp, a_plus: 0.01}.");
  }
  map_ = map;
  name_ = name;
  std::erase_if(map_.children, [](const Node& entry) { return entry.kind == Node::Kind::null; });
  Value::Map resolved;
  for (const Node& entry : map_.children) {
    if (entry.key == "steps") {
      const Range steps = read_steps();
      resolved.emplace_back(entry.key, std::vector{steps.begin, steps.end - 1});
    } else if (entry.key == "save") {
      resolved.emplace_back(entry.key, read_flag(entry, name + ".save"));
    } else if (entry.key == "rule" && names_a_rule_file(entry)) {
      const std::filesystem::path file = read_file_name(entry, name + ".rule").path;
      resolved.emplace_back(entry.key, std::filesystem::absolute(file).string());
    } else {
      const std::optional<double> number = parse_real(read_text(entry, name + "." + entry.key));
      resolved.emplace_back(entry.key, number ? Value(*number) : Value(entry.text));
    }
  }
  return resolved;
}

Range PlasticitySettings::read_steps() const {
  const Node* given = map_.find("steps");
  if (given == nullptr) {
    return {0, never};
  }
  const auto step = [&](const Node& node) {
    return read_integer(node, name_ + ".steps", {0, never - 1});
  };
  if (given->kind != Node::Kind::list || given->children.size() != 2 ||
      step(given->children.front()) > step(given->children.back())) {
    throw InputError(given->where, "these are no steps to learn in", "Write [first, last].");
  }
  return {step(given->children.front()), step(given->children.back()) + 1};
}

std::vector<double> PlasticitySettings::read_parameters(const LearningRule& rule,
                                                        std::optional<double> dt_s) const {
  std::vector<std::string> known(common_plasticity_keys.begin(), common_plasticity_keys.end());
  for (const LearningRule::Parameter& parameter : rule.parameters) {
    known.push_back(parameter.name);
  }
  std::map<std::string, const Node*> given;
  for (const Node& entry : map_.children) {
    const std::string key = lower_case(entry.key);
    // A rule's text has no case, so its parameters have none. The other keys are found as written.
    const bool is_known =
        is_common_plasticity_key(key) ? entry.key == key : std::ranges::count(known, key) > 0;
    if (!is_known || !given.emplace(key, &entry).second) {
      throw InputError(entry.where,
                       fmt::format("the rule has no parameter {} to set", quote(entry.key)),
                       suggest(entry.key, known));
    }
  }
  std::vector<double> values;
  for (const auto& [name, fallback, is_time] : rule.parameters) {
    const Node* node = given[name];
    if (node == nullptr) {
      values.push_back(is_time ? seconds_in_steps(fallback, dt_s, name, map_.where) : fallback);
    } else if (is_time) {
      values.push_back(read_time_constant(*node, dt_s));
    } else {
      values.push_back(read_quantity(*node, name_ + "." + name, Dimension::none, {-1e12, 1e12}));
      check_amplitude(rule, *node, values.back());
    }
  }
  return values;
}

void PlasticitySettings::read_rewards(const RewardFinder& find_reward,
                                      Plasticity& plasticity) const {
  const bool takes_reward = !plasticity.rule->on(LearningRule::Event::reward).empty();
  for (const auto& [key, sign] : {std::pair{"reward", 1}, {"punishment", -1}}) {
    const Node* name = map_.find(key);
    if (name == nullptr) {
      continue;
    }
    if (!takes_reward) {
      throw InputError(name->where, fmt::format("this rule takes no {}", key),
                       "Use reward-stdp, or a rule of your own with 'on_reward:'.");
    }
    plasticity.rewards.push_back(find_reward(*name));
    plasticity.rewards.back().unit *= sign;
  }
  if (takes_reward && plasticity.rewards.empty()) {
    throw InputError(map_.where, "this rule waits for a reward",
                     "Name the population whose spikes are the reward, like 'reward: dopamine'.");
  }
}

Plasticity PlasticitySettings::build(std::optional<double> dt_s, const RewardFinder& find_reward,
                                     InputFiles& files) const {
  Plasticity plasticity{.rule = load_rule(*map_.find("rule"), files), .steps = read_steps()};
  plasticity.parameters = read_parameters(*plasticity.rule, dt_s);
  if (plasticity.w_min() >= plasticity.w_max()) {
    throw InputError(map_.where,
                     fmt::format("w_min is {:g} and w_max {:g}, so no weight could change",
                                 plasticity.w_min(), plasticity.w_max()),
                     "Lower w_min, or raise w_max.");
  }
  read_rewards(find_reward, plasticity);
  const Node* save = map_.find("save");
  plasticity.saves = save != nullptr && read_flag(*save, "save");
  return plasticity;
}

void check_first_weights(const Connectivity& wiring, const Plasticity& plasticity,
                         const Location& where) {
  // The weights have been rounded to single precision, and the bounds have not.
  const double slack = 1e-6 * plasticity.largest_magnitude();
  for (const float weight : wiring.weights()) {
    if (weight < plasticity.w_min() - slack || weight > plasticity.w_max() + slack) {
      throw InputError(where,
                       fmt::format("a weight starts at {:g}, but the rule keeps weights from {:g} "
                                   "to {:g}",
                                   weight, plasticity.w_min(), plasticity.w_max()),
                       "Change the weights, or set the plasticity's w_min and w_max.");
    }
  }
}

}  // namespace spikeloom
