#pragma once

#include <functional>
#include <optional>
#include <string>

#include "base/settings/schema.hpp"
#include "network/plasticity/plasticity.hpp"

namespace spikeloom {

/// A key such as `plasticity`, which names a rule and gives its parameters.
class PlasticitySettings {
 public:
  /// Finds the population with a name, and what a value of 1 from it stands for.
  using RewardFinder = std::function<Plasticity::Reward(const Node& name)>;

  void declare(Schema& schema, Setting setting);

  bool is_given() const { return map_.kind == Node::Kind::map; }
  const Node& map() const { return map_; }
  /// Throws InputError for a bad rule or parameter.
  Plasticity build(std::optional<double> dt_s, const RewardFinder& find_reward,
                   InputFiles& files) const;

 private:
  Value read(const Node& map, const std::string& name);
  std::vector<double> read_parameters(const LearningRule& rule, std::optional<double> dt_s) const;
  Range read_steps() const;
  void read_rewards(const RewardFinder& find_reward, Plasticity& plasticity) const;

  Node map_;
  std::string name_;  ///< Of the key, in full.
};

/// Throws InputError unless the first weights lie between the rule's bounds.
void check_first_weights(const Connectivity& wiring, const Plasticity& plasticity,
                         const Location& where);

}  // namespace spikeloom
