#include "workloads/imported/detail/nir_rule_settings.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <functional>
#include "base/settings/detail/idle_keys.hpp"
#include "network/layer_names.hpp"

namespace spikeloom::graphs {

namespace {

/// How a rule's key is read, and where a neuron keeps its value.
struct RuleField {
  std::function<void(Schema&, Setting, RuleKeys::Given&)> declare;
  std::function<void(const RuleKeys::Given&, NirNeuron&)> apply;
  std::function<Value(const NirNeuron&)> show;
};

/// `names` are in the order of the enumeration. `field` finds it in a neuron.
template <typename Field>
RuleField choice_in(Field field, const std::vector<std::string>& names) {
  return {[names](Schema& schema, Setting setting, RuleKeys::Given& given) {
            schema.choice(setting, names, [&given](std::size_t index) { given.whole = index; });
          },
          [field](const RuleKeys::Given& given, NirNeuron& neuron) {
            if (auto& choice = field(neuron); given.whole) {
              choice = static_cast<std::remove_reference_t<decltype(choice)>>(*given.whole);
            }
          },
          [field, names](const NirNeuron& neuron) {
            return Value(names[static_cast<std::size_t>(field(neuron))]);
          }};
}

template <typename Enum>
RuleField choice_of(Enum StepRules::* rule, const std::vector<std::string>& names) {
  return choice_in([rule](auto& neuron) -> auto& { return neuron.rules.*rule; }, names);
}

RuleField spike_limit_field() {
  return {[](Schema& schema, Setting setting, RuleKeys::Given& given) {
            schema.integer(setting, given.whole, {1, graded_peak});
          },
          [](const RuleKeys::Given& given, NirNeuron& neuron) {
            neuron.rules.spikes_per_step = given.whole.value_or(neuron.rules.spikes_per_step);
          },
          [](const NirNeuron& neuron) { return Value(neuron.rules.spikes_per_step); }};
}

RuleField floor_field() {
  return {[](Schema& schema, Setting setting, RuleKeys::Given& given) {
            schema.quantity(setting, given.real, Dimension::none, {-1e30, 1e30});
          },
          [](const RuleKeys::Given& given, NirNeuron& neuron) {
            neuron.rules.floor = given.real ? given.real : neuron.rules.floor;
          },
          [](const NirNeuron& neuron) {
            return neuron.rules.floor ? Value(*neuron.rules.floor) : Value();
          }};
}

bool has_membrane(const NirNeuron& neuron) {
  return neuron.membrane != NirNeuron::Membrane::none;
}

struct NirRule {
  const char* key;
  const char* help;
  RuleField field;
  /// Whether a neuron has the part that the rule is about.
  std::function<bool(const NirNeuron&)> acts_on;
};

const std::vector<NirRule>& nir_rules() {
  static const std::vector<std::string> gains{"stored", "whole", "decayed"};
  static const std::vector<NirRule> rules{
      {"reset", "After a spike, the potential becomes v_reset, loses the threshold, or stays",
       choice_in([](auto& neuron) -> auto& { return neuron.reset; }, {"value", "subtract", "none"}),
       &NirNeuron::resets},
      {"reset_acts", "When the reset acts; if unset, as the framework's, or at-once",
       choice_of(&StepRules::reset_acts, {"at-once", "next-step", "both"}),
       [](const NirNeuron& neuron) { return neuron.resets() && neuron.reset != Reset::none; }},
      {"fires", "Where the potential must be to fire; if unset, as the framework's, or above",
       choice_of(&StepRules::fires, {"above", "at-or-above"}), &NirNeuron::spikes},
      {"spikes_per_step",
       "The most that a neuron fires in a step; if unset, as the framework's, or 1",
       spike_limit_field(), &NirNeuron::resets},
      {"floor", "The lowest potential that is kept, as Sinabs's min_v_mem; none if unset",
       floor_field(), has_membrane},
      {"decay",
       "How a time constant becomes a step's decay; if unset, as the framework's, or euler",
       choice_of(&StepRules::decay, {"euler", "clamped", "exponential"}),
       [](const NirNeuron& neuron) { return neuron.membrane == NirNeuron::Membrane::leaky; }},
      {"w_in", "How input enters a synaptic current; if unset, as the framework's, or stored",
       choice_of(&StepRules::w_in, gains), &NirNeuron::has_synapse},
      {"r", "How input enters the potential; if unset, as the framework's, or stored",
       choice_of(&StepRules::r, gains), has_membrane},
      {"starts_at", "The potential at the start of a sample; if unset, as the framework's, or zero",
       choice_of(&StepRules::starts_at, {"zero", "v_reset", "v_leak"}), has_membrane},
      {"first_feedback",
       "What a cycle returns in a sample's first step; if unset, as the framework's, or nothing",
       choice_of(&StepRules::first_feedback, {"nothing", "bias"}), &NirNeuron::is_recurrent}};
  return rules;
}

Value::Map rules_in_use(const NirNeuron& neuron) {
  Value::Map used;
  for (const NirRule& rule : nir_rules()) {
    if (rule.acts_on(neuron)) {
      used.emplace_back(rule.key, rule.field.show(neuron));
    }
  }
  return used;
}

/// Those that are given, but for which none of these neurons has the part.
std::vector<std::string> idle_rule_keys(const RuleKeys& keys,
                                        const std::vector<NirNeuron>& neurons) {
  std::vector<std::string> idle = keys.given_keys();
  for (const NirRule& rule : nir_rules()) {
    if (std::ranges::any_of(neurons, rule.acts_on)) {
      std::erase(idle, rule.key);
    }
  }
  return idle;
}

bool gives_reset(const RuleKeys* keys) {
  return std::ranges::count(keys->given_keys(), "reset") > 0;
}

/// For each set of keys, the places of the neuron nodes that it names.
std::vector<std::vector<std::size_t>> select_nodes(const std::vector<NirNode>& nodes,
                                                   const std::vector<RuleKeys>& keys) {
  std::vector<std::size_t> places;
  std::vector<std::string> names;
  for (std::size_t place = 0; place < nodes.size(); ++place) {
    if (NirNeuron::of_type(nodes[place].type)) {
      places.push_back(place);
      names.push_back(nodes[place].name);
    }
  }
  std::vector<std::vector<std::size_t>> selected;
  for (const RuleKeys& some : keys) {
    selected.push_back(some.layers.empty() ? places : std::vector<std::size_t>{});
    for (const std::size_t match : match_layer_names(names, some.layers, "")) {
      selected.back().push_back(places[match]);
    }
  }
  return selected;
}

}  // namespace

void RuleKeys::declare(Schema& schema) {
  for (const NirRule& rule : nir_rules()) {
    rule.field.declare(schema, {rule.key, "", rule.help}, values_[rule.key]);
  }
}

void RuleKeys::apply(NirNeuron& neuron) const {
  for (const NirRule& rule : nir_rules()) {
    rule.field.apply(values_.at(rule.key), neuron);
  }
}

std::vector<std::string> RuleKeys::given_keys() const {
  std::vector<std::string> keys;
  for (const NirRule& rule : nir_rules()) {
    if (const Given& given = values_.at(rule.key); given.whole || given.real) {
      keys.emplace_back(rule.key);
    }
  }
  return keys;
}

void RuleSettings::declare(Schema& schema) {
  std::vector<std::string> names;
  for (const Framework& framework : frameworks()) {
    names.emplace_back(framework.name);
  }
  schema.choice({"framework", "",
                 "Where the network was trained, which sets its rules; plain Euler steps if unset"},
                names, [this](std::size_t index) { framework_ = &frameworks()[index]; });
  keys_.front().declare(schema);

  const auto declare_item = [](Schema& item, RuleKeys& keys) {
    item.names({"layers", "", "The neuron nodes; all if unset"}, keys.layers);
    keys.declare(item);
  };
  schema.list(
      {"rules", "", "Rules for some layers, which hold over those for all"},
      [=](Schema& item) {
        RuleKeys unread;
        declare_item(item, unread);
      },
      [=, this](const Node& node, const std::string& prefix) {
        Schema item(prefix);
        declare_item(item, keys_.emplace_back());
        return item.read(node);
      });
}

std::optional<NirNeuron> RuleSettings::neuron_for(
    const NirNode& node, const std::vector<const RuleKeys*>& changes) const {
  std::optional<NirNeuron> neuron = NirNeuron::of_type(node.type);
  if (!neuron) {
    return std::nullopt;
  }
  neuron->is_recurrent = std::ranges::any_of(node.inputs, &NirEdge::closes_cycle);
  if (framework_ != nullptr) {
    // Its other rules depend on the reset, so the keys that change that come first.
    neuron->reset = framework_->reset;
    NirNeuron changed = *neuron;
    for (const RuleKeys* keys : changes) {
      keys->apply(changed);
    }
    neuron->reset = changed.reset;
    neuron->rules = framework_->rules_for(*neuron);
  } else if (neuron->resets() && std::ranges::none_of(changes, gives_reset)) {
    return std::nullopt;
  }
  for (const RuleKeys* keys : changes) {
    keys->apply(*neuron);
  }
  return neuron;
}

ChosenRules RuleSettings::choose(const std::vector<NirNode>& nodes) const {
  const std::vector<std::vector<std::size_t>> selected = select_nodes(nodes, keys_);
  std::map<std::size_t, std::vector<const RuleKeys*>> changes;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    for (const std::size_t place : selected[i]) {
      changes[place].push_back(&keys_[i]);
    }
  }
  ChosenRules chosen;
  for (const auto& [place, own] : changes) {
    if (const std::optional<NirNeuron> neuron = neuron_for(nodes[place], own)) {
      chosen.neurons.emplace(place, *neuron);
      chosen.by_layer.emplace_back(nodes[place].name, rules_in_use(*neuron));
    }
  }
  IdleKeys idle;
  for (std::size_t i = 0; i < keys_.size(); ++i) {
    std::vector<NirNeuron> neurons;
    for (const std::size_t place : selected[i]) {
      if (chosen.neurons.contains(place)) {
        neurons.push_back(chosen.neurons.at(place));
      }
    }
    for (const std::string& key : idle_rule_keys(keys_[i], neurons)) {
      idle["a layer that has such a part"].push_back((i == 0 ? "workload." : "workload.rules.") +
                                                     key);
    }
  }
  chosen.warnings = describe_idle_keys(idle);
  return chosen;
}

std::string RuleSettings::describe() const {
  std::vector<std::string> given = keys_.front().given_keys();
  if (framework_ == nullptr) {
    std::erase(given, "reset");  // It has no default to depart from.
  }
  const bool is_changed = keys_.size() > 1 || !given.empty();
  return fmt::format(
      "{}{}",
      framework_ != nullptr ? fmt::format("{}'s rules", framework_->name) : "plain Euler steps",
      is_changed ? " with changes" : "");
}

}  // namespace spikeloom::graphs
