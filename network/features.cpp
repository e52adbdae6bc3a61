#include "network/features.hpp"

#include <algorithm>

namespace spikeloom {
namespace {

/// Null for a dense, one-to-one or convolutional one, which every core takes.
const char* feature_of(const Connectivity& rule) {
  if (!rule.has_weights()) {
    return feature::weightless_input;
  }
  switch (rule.form()) {
    case InputForm::pulled:
      return feature::pulled_input;
    case InputForm::plastic:
      return feature::plastic_input;
    case InputForm::counter:
      return feature::addressed_input;
    case InputForm::learning:
    case InputForm::reward:
      return feature::learning_input;
    case InputForm::pushed:
      break;
  }
  const bool is_regular =
      rule.name() == "dense" || rule.name() == "one-to-one" || rule.geometry() != nullptr;
  return is_regular ? nullptr : feature::irregular_input;
}

bool is_pulled_from(const Network& network, PopulationId source) {
  const auto pulls = [source](const Projection& input) {
    return input.source == source && input.connectivity->is_pulled();
  };
  return std::ranges::any_of(network.targets_of(source), [&](PopulationId target) {
    return std::ranges::any_of(network.inputs_of(target), pulls);
  });
}

}  // namespace

bool changes_weights(const Projection& projection) {
  return projection.connectivity->is_plastic() || projection.connectivity->plasticity() != nullptr;
}

LayerNeeds needs_of(const Network& network, PopulationId layer) {
  const NeuronTraits& traits = network[layer].model->traits();
  LayerNeeds needs{.model = network[layer].partial_sum_of ? "" : traits.name};
  if (traits.event_driven) {
    needs.properties.insert(feature::event_driven);
  }
  if (!is_pulled_from(network, layer)) {
    needs.properties.insert(feature::silent_steps);
  }
  for (const Projection& input : network.inputs_of(layer)) {
    if (const char* form = feature_of(*input.connectivity)) {
      needs.inputs.insert(form);
    }
    if (network[input.source].graded && !network[input.source].partial_sum_of) {
      needs.inputs.insert(feature::graded_input);
    }
    if (changes_weights(input)) {
      needs.properties.insert(feature::changing_weights);
    }
    if (!input.connectivity->is_addressed()) {
      needs.properties.insert(feature::multicast_input);
    }
  }
  if (!needs.inputs.contains(feature::weightless_input)) {
    needs.properties.insert(feature::computed_spikes);
    if (needs.properties.contains(feature::multicast_input)) {
      needs.properties.insert(feature::weights);
    }
  }
  return needs;
}

}  // namespace spikeloom
