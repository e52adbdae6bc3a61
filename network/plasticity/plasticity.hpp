#pragma once

#include <memory>
#include <vector>

#include "network/network.hpp"
#include "network/plasticity/rule.hpp"

namespace spikeloom {

/// Devices that hold only some weights, and not exactly. Neurons are given by their numbers, so
/// that nothing depends on the mapping. Several threads may call it at once.
class WeightDevices {
 public:
  virtual ~WeightDevices() = default;

  /// The level to which a synapse is set before the run.
  virtual double first_level(double wanted) const = 0;
  /// The level at which learning leaves it.
  virtual double next_level(std::int64_t source, std::int64_t target, Step step,
                            double wanted) const = 0;
  /// What a spike gets from a synapse that is set to a level.
  virtual double conduct(std::int64_t source, std::int64_t target, double level) const = 0;
  /// The magnitude that the highest level stands for.
  virtual double full_scale() const = 0;
};

/// A rule, as one projection follows it.
struct Plasticity {
  /// Each spike of `source` adds its value times `unit` to the next step's reward.
  struct Reward {
    PopulationId source;
    double unit = 1;
  };

  std::shared_ptr<const LearningRule> rule;
  /// In the rule's order. Time constants are in steps.
  std::vector<double> parameters;
  /// In other steps, the rule does not run and costs nothing.
  Range steps{0, never};
  /// What a value of 1 from the source stands for.
  double unit = 1;
  std::vector<Reward> rewards{};
  /// Whether the last weights are among the run's files.
  bool saves = false;
  /// Set by a kind of core for `numerics: device`.
  std::shared_ptr<const WeightDevices> devices{};

  double w_min() const { return parameters[LearningRule::w_min]; }
  double w_max() const { return parameters[LearningRule::w_max]; }
  double largest_magnitude() const { return std::max(-w_min(), w_max()); }
};

/// The synapses of `wiring`, each with a weight of its own that starts as given and then follows
/// the rule. All but dense ones become a list. The result's `weights()` are empty.
std::shared_ptr<const Connectivity> make_learning(std::shared_ptr<const Connectivity> wiring,
                                                  Plasticity plasticity);

/// Adds the projections that bring the rewards to `target`, unless it has them.
void connect_rewards(Network& network, PopulationId target, const Plasticity& plasticity);

bool has_learning_input(const Network& network, PopulationId layer);

}  // namespace spikeloom
