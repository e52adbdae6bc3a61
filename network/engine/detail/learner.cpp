#include "network/engine/detail/learner.hpp"

#include <algorithm>
#include <stdexcept>

namespace spikeloom {
namespace {

std::size_t find_reward_input(const Layer& layer, PopulationId source) {
  const auto found = std::ranges::find_if(layer.inputs, [source](const Projection& input) {
    return input.source == source && input.connectivity->carries_reward();
  });
  if (found == layer.inputs.end()) {
    throw std::invalid_argument("a rule's reward has no projection; call connect_rewards");
  }
  return found - layer.inputs.begin();
}

}  // namespace

Learner::Learner(const Layer& layer, std::span<SynapticInput* const> inputs) {
  for (std::size_t place = 0; place < inputs.size(); ++place) {
    const Plasticity* plasticity = layer.inputs[place].connectivity->plasticity();
    if (plasticity == nullptr) {
      continue;
    }
    inputs_.push_back(&dynamic_cast<LearningInput&>(*inputs[place]));
    for (const auto& [source, unit] : plasticity->rewards) {
      inputs_.back()->listen_to(
          dynamic_cast<const RewardInput&>(*inputs[find_reward_input(layer, source)]), unit);
    }
  }
}

void Learner::transmit(Step step, Accumulator& sums) {
  for (LearningInput* input : inputs_) {
    input->transmit(step, sums);
  }
}

void Learner::learn(Step step, std::span<const Firing> fired) {
  work_.clear();
  changes_.clear();
  for (LearningInput* input : inputs_) {
    input->learn(step, fired, work_);
    input->weights().take_changes(changes_);
  }
}

void Learner::forget_traces() {
  for (LearningInput* input : inputs_) {
    input->forget_traces();
  }
}

void Learner::list_weights(std::vector<LearntWeight>& weights) const {
  for (const LearningInput* input : inputs_) {
    input->weights().list(weights);
  }
}

std::uint64_t Learner::most_writes() const {
  std::uint64_t most = 0;
  for (const LearningInput* input : inputs_) {
    most = std::max(most, input->weights().most_writes());
  }
  return most;
}

}  // namespace spikeloom
