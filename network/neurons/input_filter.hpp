#pragma once

#include <functional>

#include "network/neurons/neuron_model.hpp"
#include "network/neurons/self_contained.hpp"

namespace spikeloom {

/// The summed input, or the scores, of the neurons that are about to be selected from.
struct FilteredInput {
  Step step;
  const NeuronSet& slice;
  std::span<const std::uint32_t> neurons;  ///< Local indices.
  std::span<double> sums;
};

using InputFilter = std::function<void(const FilteredInput&)>;

/// The same neurons, with `filter` changing their input before each evaluation.
std::shared_ptr<const NeuronModel> with_input_filter(std::shared_ptr<const NeuronModel> model,
                                                     InputFilter filter);

}  // namespace spikeloom
