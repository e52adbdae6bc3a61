#pragma once

#include "arch/faults/fault_settings.hpp"
#include "network/engine/layer.hpp"

namespace spikeloom {

/// Values are taken to be stored in two's complement, with the largest at full scale.
struct Flips {
  double rate = 0;  ///< For each bit.
  std::int64_t bits = 0;
  RandomStream random;
};

/// Of one kind, on one core.
double flip_rate(const std::vector<FaultSettings>& faults, FaultKind kind, Position core);

/// Once, for the whole run.
void flip_weights(Layer& layer, Flips flips);

/// The same for plastic weights, on each store.
Layer with_plastic_weight_flips(Layer layer, const Flips& flips);

/// On each store. `ranges` has each variable's largest magnitude.
Layer with_state_flips(Layer layer, const Flips& flips, const std::vector<double>& ranges);

}  // namespace spikeloom
