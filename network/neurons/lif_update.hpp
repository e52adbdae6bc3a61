#pragma once

#include "network/neurons/neuron_model.hpp"

namespace spikeloom {

/// LIF neurons compute in single precision, as Doryta's do, and so give its spikes exactly.
struct LifParameters {
  explicit LifParameters(const LocalParameters& parameters)
      : threshold(parameters.at("threshold")),
        reset(parameters.at("reset")),
        rest(parameters.at("rest")),
        resistance(parameters.at("resistance")),
        tau(parameters.at("tau")) {}

  LocalValues<float> threshold;
  LocalValues<float> reset;
  LocalValues<float> rest;
  LocalValues<float> resistance;
  LocalValues<float> tau;
};

/// One step of the driven neurons: `v += (rest - v + resistance * input) / tau`, and then a spike
/// and `v = reset` if `v > threshold`. Returns the number that fired.
std::size_t update_lif(const LifParameters& parameters, const NeuronInputs& inputs,
                       float* potentials, Firing* fired);

}  // namespace spikeloom
