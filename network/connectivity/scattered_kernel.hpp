#pragma once

#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// Narrows synapses that were laid out for the box around a list of neurons to that list.
SliceSynapses scatter(SliceSynapses boxed, const NeuronSet& targets);

}  // namespace spikeloom
