#include "workloads/imported/detail/nir_rule_settings.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/settings/detail/idle_keys.hpp"
#include "base/text.hpp"
#include "network/layer_names.hpp"

namespace spikeloom::graphs {

namespace {

// Each is in the order of its enumeration.
const std::vector<std::string> reset_names{"value", "subtract", "none"};
const std::vector<std::string> reset_time_names{"at-once", "next-step", "both"};
const std::vector<std::string> firing_names{"above", "at-or-above"};
const std::vector<std::string> decay_names{"euler", "clamped", "exponential"};
const std::vector<std::string> gain_names{"stored", "whole", "decayed"};
const std::vector<std::string> start_names{"zero", "v_reset", "v_leak"};
const std::vector<std::string> feedback_names{"nothing", "bias"};

template <typename Enum>
void declare_rule(Schema& schema, Setting setting, const std::vector<std::string>& names,
                  std::optional<Enum>& target) {
  schema.choice(setting, names,
                [&target](std::size_t index) { target = static_cast<Enum>(index); });
}

/// The rules that a neuron has a part for.
Value::Map rules_in_use(const NirNeuron& neuron) {
  const StepRules& rules = neuron.rules;
  Value::Map used;
  const auto add = [&used](const char* key, const std::vector<std::string>& names, auto choice) {
    used.emplace_back(key, names[static_cast<std::size_t>(choice)]);
  };
  if (neuron.spikes) {
    add("fires", firing_names, rules.fires);
  }
  if (neuron.resets()) {
    used.emplace_back("spikes_per_step", rules.spikes_per_step);
    add("reset", reset_names, neuron.reset);
  }
  if (neuron.resets() && neuron.reset != Reset::none) {
    add("reset_acts", reset_time_names, rules.reset_acts);
  }
  if (neuron.membrane == NirNeuron::Membrane::leaky) {
    add("decay", decay_names, rules.decay);
  }
  if (neuron.has_synapse) {
    add("w_in", gain_names, rules.w_in);
  }
  if (neuron.membrane != NirNeuron::Membrane::none) {
    add("r", gain_names, rules.r);
    add("starts_at", start_names, rules.starts_at);
    used.emplace_back("floor", rules.floor ? Value(*rules.floor) : Value());
  }
  if (neuron.is_recurrent) {
    add("first_feedback", feedback_names, rules.first_feedback);
  }
  return used;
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
  declare_rule(
      schema,
      {"reset", "", "After a spike, the potential becomes v_reset, loses the threshold, or stays"},
      reset_names, reset);
  declare_rule(schema,
               {"reset_acts", "", "When the reset acts; if unset, as the framework's, or at-once"},
               reset_time_names, reset_acts_);
  declare_rule(
      schema,
      {"fires", "", "Where the potential must be to fire; if unset, as the framework's, or above"},
      firing_names, fires_);
  schema.integer({"spikes_per_step", "",
                  "The most that a neuron fires in a step; if unset, as the framework's, or 1"},
                 spikes_per_step_, {1, graded_peak});
  schema.quantity(
      {"floor", "", "The lowest potential that is kept, as Sinabs's min_v_mem; none if unset"},
      floor_, Dimension::none, {-1e30, 1e30});
  declare_rule(
      schema,
      {"decay", "",
       "How a time constant becomes a step's decay; if unset, as the framework's, or euler"},
      decay_names, decay_);
  declare_rule(
      schema,
      {"w_in", "", "How input enters a synaptic current; if unset, as the framework's, or stored"},
      gain_names, w_in_);
  declare_rule(schema,
               {"r", "", "How input enters the potential; if unset, as the framework's, or stored"},
               gain_names, r_);
  declare_rule(schema,
               {"starts_at", "",
                "The potential at the start of a sample; if unset, as the framework's, or zero"},
               start_names, starts_at_);
  declare_rule(
      schema,
      {"first_feedback", "",
       "What a cycle returns in a sample's first step; if unset, as the framework's, or nothing"},
      feedback_names, first_feedback_);
}

void RuleKeys::apply(NirNeuron& neuron) const {
  StepRules& rules = neuron.rules;
  rules.reset_acts = reset_acts_.value_or(rules.reset_acts);
  rules.fires = fires_.value_or(rules.fires);
  rules.spikes_per_step = spikes_per_step_.value_or(rules.spikes_per_step);
  rules.floor = floor_ ? floor_ : rules.floor;
  rules.decay = decay_.value_or(rules.decay);
  rules.w_in = w_in_.value_or(rules.w_in);
  rules.r = r_.value_or(rules.r);
  rules.starts_at = starts_at_.value_or(rules.starts_at);
  rules.first_feedback = first_feedback_.value_or(rules.first_feedback);
}

std::vector<std::string> RuleKeys::idle_for(const std::vector<NirNeuron>& neurons) const {
  const std::vector<std::pair<std::string, bool>> keys{
      {"reset", reset.has_value()},          {"reset_acts", reset_acts_.has_value()},
      {"fires", fires_.has_value()},         {"spikes_per_step", spikes_per_step_.has_value()},
      {"floor", floor_.has_value()},         {"decay", decay_.has_value()},
      {"w_in", w_in_.has_value()},           {"r", r_.has_value()},
      {"starts_at", starts_at_.has_value()}, {"first_feedback", first_feedback_.has_value()}};
  std::vector<std::string> idle;
  for (const auto& key : keys) {
    const auto uses_key = [&key](const NirNeuron& neuron) {
      return Value(rules_in_use(neuron)).find(key.first) != nullptr;
    };
    if (key.second && std::ranges::none_of(neurons, uses_key)) {
      idle.push_back(key.first);
    }
  }
  return idle;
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
  // A framework's other rules depend on the reset, so that comes first.
  const auto last_reset = std::find_if(changes.rbegin(), changes.rend(),
                                       [](const RuleKeys* keys) { return keys->reset; });
  if (last_reset != changes.rend()) {
    neuron->reset = (*last_reset)->reset.value_or(Reset::value);
  } else if (framework_ != nullptr) {
    neuron->reset = framework_->reset;
  } else if (neuron->resets()) {
    return std::nullopt;
  }
  if (framework_ != nullptr) {
    neuron->rules = framework_->rules_for(*neuron);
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
    for (const std::string& key : keys_[i].idle_for(neurons)) {
      idle["a layer that has such a part"].push_back((i == 0 ? "workload." : "workload.rules.") +
                                                     key);
    }
  }
  chosen.warnings = describe_idle_keys(idle);
  return chosen;
}

std::string RuleSettings::describe() const {
  std::vector<std::string> given = keys_.front().idle_for({});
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
