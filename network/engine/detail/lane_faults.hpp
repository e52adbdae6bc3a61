// What broken lanes do to neurons of any kind: to their scores if they have any, so that the
// selection sees it, and otherwise to their spikes.
#pragma once

#include <algorithm>
#include <vector>

#include "network/network.hpp"

namespace spikeloom {

/// Returns false if the lanes have yet to act, through `apply_lanes_to_firings`.
inline bool apply_lanes_to_scores(Lanes lanes, const Population& population, NeuronKernel& kernel) {
  const bool competes = population.model->traits().competes;
  const auto filter = [&](std::span<const std::uint32_t> neurons, std::span<double> scores) {
    for (std::size_t i = 0; i < neurons.size(); ++i) {
      const std::size_t place = competes ? neurons[i] % population.shape.channels : neurons[i];
      scores[i] = score_through(lanes.of(place), scores[i]);
    }
  };
  return kernel.filter_scores(filter) || competes;
}

/// Rewrites the first `count` firings as the lanes send them, and returns their new number.
inline std::size_t apply_lanes_to_firings(const NeuronInputs& inputs, std::span<Firing> fired,
                                          std::size_t count) {
  std::vector<Firing> sent(fired.begin(), fired.begin() + static_cast<std::ptrdiff_t>(count));
  for (const std::uint32_t neuron : inputs.neurons) {
    if (inputs.lanes.of(neuron) == LaneOutput::firing &&
        !std::ranges::binary_search(fired.first(count), neuron, {}, &Firing::neuron)) {
      sent.push_back({neuron});
    }
  }
  std::erase_if(sent, [&](const Firing& firing) {
    return inputs.lanes.of(firing.neuron) == LaneOutput::silent;
  });
  std::ranges::sort(sent, {}, &Firing::neuron);
  std::ranges::copy(sent, fired.begin());
  return sent.size();
}

}  // namespace spikeloom
