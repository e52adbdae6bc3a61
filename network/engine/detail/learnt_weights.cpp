#include "network/engine/detail/learnt_weights.hpp"

#include <algorithm>

namespace spikeloom {

LearntWeights::LearntWeights(const Layer& layer, const Projection& input, NeuronSet targets)
    : layer_(layer),
      input_(input),
      plasticity_(*input.connectivity->plasticity()),
      targets_(std::move(targets)),
      table_(*input.connectivity, targets_, weights_),
      writes_(weights_.size()) {
  const WeightDevices* devices = plasticity_.devices.get();
  for (double& weight : weights_) {
    weight = std::clamp(devices != nullptr ? devices->first_level(weight) : weight,
                        plasticity_.w_min(), plasticity_.w_max());
  }
  pass_through_memory(weights_);
  for (std::uint32_t synapse = 0; devices != nullptr && synapse < table_.size(); ++synapse) {
    const SynapsePlace place = place_of(synapse);
    conducted_.push_back(devices->conduct(place.source, place.target, weights_[synapse]));
  }
  for (const Probe& probe : layer.population.probes) {
    if (probe.variable == Probe::weights) {
      probes_.push_back(&probe);
    }
  }
}

SynapsePlace LearntWeights::place_of(std::uint32_t synapse) const {
  return {input_.source, input_.target, table_.source_number(table_.row_of(synapse)),
          static_cast<std::uint32_t>(targets_.number(table_.target_of(synapse))), input_.delay};
}

void LearntWeights::pass_through_memory(std::span<double> weights) const {
  if (layer_.on_weight_store) {
    layer_.on_weight_store(weights, plasticity_.largest_magnitude());
    for (double& weight : weights) {
      weight = std::clamp(weight, plasticity_.w_min(), plasticity_.w_max());
    }
  }
}

std::uint64_t LearntWeights::store(std::span<const std::uint32_t> synapses,
                                   std::span<double> wanted, Step step) {
  const double least = plasticity_.w_min();
  const double most = plasticity_.w_max();
  const WeightDevices* devices = plasticity_.devices.get();
  for (std::size_t i = 0; i < synapses.size(); ++i) {
    wanted[i] = std::clamp(wanted[i], least, most);
    if (devices != nullptr && wanted[i] != weights_[synapses[i]]) {
      const SynapsePlace place = place_of(synapses[i]);
      wanted[i] =
          std::clamp(devices->next_level(place.source, place.target, step, wanted[i]), least, most);
    }
  }
  pass_through_memory(wanted);
  std::uint64_t changed = 0;
  for (std::size_t i = 0; i < synapses.size(); ++i) {
    if (wanted[i] != weights_[synapses[i]]) {
      write(synapses[i], wanted[i], step);
      ++changed;
    }
  }
  return changed;
}

inline void LearntWeights::write(std::uint32_t synapse, double weight, Step step) {
  const double before = std::exchange(weights_[synapse], weight);
  ++writes_[synapse];
  if (conducted_.empty() && probes_.empty()) {
    return;
  }
  const SynapsePlace place = place_of(synapse);
  if (!conducted_.empty()) {
    conducted_[synapse] = plasticity_.devices->conduct(place.source, place.target, weight);
  }
  for (const Probe* probe : probes_) {
    if (probe->steps.contains(step) && probe->watches(place.target)) {
      changes_.push_back({step, place, before, weight});
    }
  }
}

void LearntWeights::take_changes(std::vector<WeightChange>& changes) {
  changes.insert(changes.end(), changes_.begin(), changes_.end());
  changes_.clear();
}

void LearntWeights::list(std::vector<LearntWeight>& weights) const {
  for (std::uint32_t synapse = 0; synapse < table_.size(); ++synapse) {
    weights.push_back({place_of(synapse), weights_[synapse], writes_[synapse]});
  }
}

std::uint64_t LearntWeights::most_writes() const {
  return writes_.empty() ? 0 : std::ranges::max(writes_);
}

}  // namespace spikeloom
