#include "network/probe_settings.hpp"

#include <fmt/core.h>
#include <algorithm>
#include "base/text.hpp"
#include "network/layer_names.hpp"
#include "network/neuron_runs.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom {

namespace {

std::size_t find_variable(const Network& network, PopulationId id, const Node& name) {
  const Population& layer = network[id];
  if (name.text == "weights" && has_learning_input(network, id)) {
    return Probe::weights;
  }
  std::vector<std::string> known{"spikes"};
  if (!layer.is_stimulus()) {
    const std::vector<std::string>& states = layer.model->traits().state_names;
    known.insert(known.end(), states.begin(), states.end());
  }
  const std::string wanted = name.text == "voltage" ? "potential" : name.text;
  const auto found = std::ranges::find(known, wanted);
  if (found == known.end() || wanted.empty()) {
    std::erase(known, "");
    if (has_learning_input(network, id)) {
      known.emplace_back("weights");
    }
    throw InputError(name.where,
                     fmt::format("'{}' has no {} to record", layer.name, quote(name.text)),
                     suggest(name.text, known));
  }
  return found - known.begin();
}

/// A stimulus is probed only where it is named in full.
std::vector<PopulationId> select(const Network& network, const std::vector<Node>& names) {
  std::vector<PopulationId> selected;
  std::vector<Node> layers = names;
  for (const PopulationId id : network.populations().ids()) {
    const auto is_named = [&](const Node& name) { return name.text == network[id].name; };
    if (network[id].is_stimulus() && std::erase_if(layers, is_named) > 0) {
      selected.push_back(id);
    }
  }
  if (names.empty() || !layers.empty()) {
    std::ranges::copy(select_layers(network, layers), std::back_inserter(selected));
  }
  return selected;
}

bool only_others_learn(const Network& network, PopulationId layer) {
  bool any_learns = false;
  for (const PopulationId id : network.populations().ids()) {
    any_learns |= has_learning_input(network, id);
  }
  return any_learns && !has_learning_input(network, layer);
}

void check_is_new(const Population& layer, const Probe& probe, const Location& where) {
  for (const Probe& earlier : layer.probes) {
    const auto is_shared = [&](Range run) {
      return std::ranges::any_of(earlier.neurons,
                                 [run](Range other) { return other.overlap(run).size() > 0; });
    };
    if (earlier.variable == probe.variable && earlier.steps.overlap(probe.steps).size() > 0 &&
        std::ranges::any_of(probe.neurons, is_shared)) {
      throw InputError(where, fmt::format("part of '{}' would be recorded twice", layer.name),
                       "Let one probe cover it.");
    }
  }
}

}  // namespace

void ProbeSettings::declare(Schema& schema) {
  schema.list(
      {"probes", "", "Spikes and states to record in spikes.csv and states.csv"},
      [](Schema& keys) {
        Request request;
        declare_item(keys, request);
      },
      [this](const Node& item, const std::string& prefix) { return read(item, prefix); });
}

void ProbeSettings::declare_item(Schema& schema, Request& request) {
  schema.names({"layers", "", "All if unset"}, request.layers);
  schema.names({"record", "spikes", "'spikes', 'weights' that learn, or names of states"},
               request.variables);
  schema.custom({"neurons", "", "All if unset"}, "numbers and runs",
                [&](const Node& node, const std::string& name) {
                  request.neurons = node;
                  return read_text(node, name);
                });
  schema.integer_pair({"steps", "", "First and last"}, request.steps, {0, never - 1});
}

Value ProbeSettings::read(const Node& item, const std::string& prefix) {
  Request& request = requests_.emplace_back(item.where);
  Schema schema(prefix);
  declare_item(schema, request);
  Value resolved = schema.read(item);
  if (request.steps.first > request.steps.second) {
    throw InputError(item.where_is("steps"), "these steps end before they start",
                     "Write [first, last].");
  }
  return resolved;
}

void ProbeSettings::apply(Network& network) const {
  for (const auto& [where, layers, variables, neurons, steps] : requests_) {
    for (const PopulationId id : select(network, layers)) {
      const std::int64_t size = network[id].shape.size();
      const std::vector<Range> runs = neurons.kind == Node::Kind::null
                                          ? std::vector<Range>{{0, size}}
                                          : parse_neuron_runs(neurons.text, size, neurons.where);
      for (const Node& variable : variables) {
        if (layers.empty() && variable.text == "weights" && only_others_learn(network, id)) {
          continue;
        }
        Probe probe{find_variable(network, id, variable), runs, {steps.first, steps.second + 1}};
        check_is_new(network[id], probe, where);
        network.add_probe(id, std::move(probe));
      }
    }
  }
}

}  // namespace spikeloom
