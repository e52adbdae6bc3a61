#include "network/plasticity/plasticity.hpp"

#include <algorithm>

#include "network/connectivity/sparse.hpp"

namespace spikeloom {
namespace {

class LearningSynapses : public Connectivity {
 public:
  LearningSynapses(std::shared_ptr<const Connectivity> wiring, Plasticity plasticity)
      : Connectivity(wiring->source_shape(), wiring->target_shape()),
        wiring_(std::move(wiring)),
        plasticity_(std::move(plasticity)) {}

  const Plasticity* plasticity() const override { return &plasticity_; }
  const std::shared_ptr<const Connectivity>& wiring() const { return wiring_; }

  // A chip rounds and flips these weights when its slices store them.
  std::span<const float> weights() const override { return {}; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> /*weights*/) const override {
    return std::make_shared<LearningSynapses>(*this);
  }

  /// To find a target's synapses, a list needs a second index.
  SynapseStorage storage_for(const NeuronSet& targets) const override {
    SynapseStorage storage = wiring_->storage_for(targets);
    if (plasticity_.rule->visits_synapses_on(LearningRule::Event::target_spike)) {
      storage.indices *= 2;
    }
    return storage;
  }

  std::string_view name() const override { return wiring_->name(); }
  SharedTargets shared_targets() const override { return wiring_->shared_targets(); }
  std::int64_t largest_fan_in() const override { return wiring_->largest_fan_in(); }
  std::vector<Range> sources_of(const NeuronSet& targets) const override {
    return wiring_->sources_of(targets);
  }
  std::int64_t count_synapses(const NeuronSet& targets) const override {
    return wiring_->count_synapses(targets);
  }
  SliceSynapses lay_out(const NeuronSet& targets) const override {
    return wiring_->lay_out(targets);
  }

 private:
  std::shared_ptr<const Connectivity> wiring_;
  Plasticity plasticity_;
};

/// Every source reaches every slice, and no neuron in it.
class RewardLines : public Connectivity {
 public:
  using Connectivity::Connectivity;

  std::string_view name() const override { return "reward"; }
  bool carries_reward() const override { return true; }
  std::span<const float> weights() const override { return {}; }
  std::shared_ptr<const Connectivity> with_weights(std::vector<float> /*weights*/) const override {
    return std::make_shared<RewardLines>(*this);
  }
  std::int64_t largest_fan_in() const override { return source_shape().size(); }
  std::vector<Range> sources_of(const NeuronSet& /*targets*/) const override {
    return {{0, source_shape().size()}};
  }
  SynapseStorage storage_for(const NeuronSet& /*targets*/) const override { return {}; }
  std::int64_t count_synapses(const NeuronSet& /*targets*/) const override { return 0; }
  SliceSynapses lay_out(const NeuronSet& /*targets*/) const override { return {}; }
  void for_each_synapse(const std::function<void(const Synapse&)>& /*visit*/) const override {}
};

}  // namespace

std::shared_ptr<const Connectivity> make_learning(std::shared_ptr<const Connectivity> wiring,
                                                  Plasticity plasticity) {
  if (const auto* learning = dynamic_cast<const LearningSynapses*>(wiring.get())) {
    return std::make_shared<LearningSynapses>(learning->wiring(), std::move(plasticity));
  }
  if (wiring->name() != "dense" && wiring->name() != "sparse") {
    wiring = make_sparse(wiring->source_shape(), wiring->target_shape(), list_synapses(*wiring));
  }
  return std::make_shared<LearningSynapses>(std::move(wiring), std::move(plasticity));
}

void connect_rewards(Network& network, PopulationId target, const Plasticity& plasticity) {
  for (const Plasticity::Reward& reward : plasticity.rewards) {
    const auto brings_it = [&reward](const Projection& input) {
      return input.source == reward.source && input.connectivity->carries_reward();
    };
    if (std::ranges::none_of(network.inputs_of(target), brings_it)) {
      network.connect(
          {reward.source, target,
           std::make_shared<RewardLines>(network[reward.source].shape, network[target].shape)});
    }
  }
}

bool has_learning_input(const Network& network, PopulationId layer) {
  return std::ranges::any_of(network.inputs_of(layer), [](const Projection& input) {
    return input.connectivity->plasticity() != nullptr;
  });
}

}  // namespace spikeloom
