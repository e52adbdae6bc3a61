#pragma once

#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// Each neuron to the one at the same place. `weights` holds one for all, or one for each.
std::shared_ptr<const Connectivity> make_one_to_one(Shape shape, std::vector<float> weights);

}  // namespace spikeloom
