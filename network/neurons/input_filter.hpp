#pragma once

#include <functional>

#include "network/neurons/neuron_model.hpp"

namespace spikeloom {

/// The summed input, or the scores, of the neurons that are about to be selected from.
struct FilteredInput {
  Step step;
  const NeuronSet& slice;
  std::span<const std::uint32_t> neurons;  ///< Local indices.
  std::span<double> sums;
};

/// Whether a hook changes nothing but the values that it is given. Only then may threads call it.
enum class HookEffects : std::uint8_t { unknown, none };

/// The same neurons, with `filter` changing their input before each evaluation.
std::shared_ptr<const NeuronModel> with_input_filter(
    std::shared_ptr<const NeuronModel> model, std::function<void(const FilteredInput&)> filter,
    HookEffects effects = HookEffects::unknown);

}  // namespace spikeloom
