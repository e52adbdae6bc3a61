#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>
#include "base/settings/schema.hpp"
#include "importers/nir/frameworks.hpp"
#include "importers/nir/nir_graph.hpp"

namespace spikeloom::graphs {

/// The keys that change a rule, for the layers that are named or for all.
class RuleKeys {
 public:
  void declare(Schema& schema);
  void apply(NirNeuron& neuron) const;
  /// The keys that are given, but for which none of these neurons has the part.
  std::vector<std::string> idle_for(const std::vector<NirNeuron>& neurons) const;

  std::vector<Node> layers;
  std::optional<Reset> reset;

 private:
  std::optional<StepRules::ResetTime> reset_acts_;
  std::optional<StepRules::Firing> fires_;
  std::optional<std::int64_t> spikes_per_step_;
  std::optional<double> floor_;
  std::optional<StepRules::Decay> decay_;
  std::optional<StepRules::Gain> w_in_;
  std::optional<StepRules::Gain> r_;
  std::optional<StepRules::Start> starts_at_;
  std::optional<StepRules::FirstFeedback> first_feedback_;
};

struct ChosenRules {
  /// By their node's place. It lacks those whose reset nothing has given.
  std::map<std::size_t, NirNeuron> neurons;
  Value::Map by_layer;  ///< For the summary, in the words of the keys.
  std::vector<std::string> warnings;
};

/// A framework's rules, changed by the keys for all layers, and then by those for some.
class RuleSettings {
 public:
  void declare(Schema& schema);

  /// Null if none is named.
  const Framework* framework() const { return framework_; }
  /// Throws InputError for a layer that does not exist.
  ChosenRules choose(const std::vector<NirNode>& nodes) const;
  /// "snntorch's rules", for a headline.
  std::string describe() const;

 private:
  std::optional<NirNeuron> neuron_for(const NirNode& node,
                                      const std::vector<const RuleKeys*>& changes) const;

  const Framework* framework_ = nullptr;
  std::vector<RuleKeys> keys_{1};  ///< The first is for all layers.
};

}  // namespace spikeloom::graphs
