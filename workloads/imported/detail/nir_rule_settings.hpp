#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>
#include "base/settings/schema.hpp"
#include "importers/nir/frameworks.hpp"
#include "importers/nir/nir_graph.hpp"

namespace spikeloom::graphs {

/// The keys that change a rule, for the layers that are named or for all.
class RuleKeys {
 public:
  /// What a user has written for one key.
  struct Given {
    std::optional<std::int64_t> whole;  ///< A count, or the place of a choice.
    std::optional<double> real;
  };

  void declare(Schema& schema);
  void apply(NirNeuron& neuron) const;
  std::vector<std::string> given_keys() const;

  std::vector<Node> layers;

 private:
  std::map<std::string, Given> values_;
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
