#pragma once

#include "network/connectivity/connectivity.hpp"

namespace spikeloom {

/// Every source to every target. `weights` is indexed by target, then source.
std::shared_ptr<const Connectivity> make_dense(Shape source, Shape target,
                                               std::vector<float> weights);

}  // namespace spikeloom
