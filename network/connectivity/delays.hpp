#pragma once

#include <functional>
#include "network/network.hpp"

namespace spikeloom {

/// Connects `projection` with a further delay for each synapse. That takes a projection for each
/// delay that occurs, with a list of its synapses, unless all have the same.
void connect_with_delays(Network& network, const Projection& projection,
                         const std::function<Step(const Synapse&)>& delay_of);

}  // namespace spikeloom
