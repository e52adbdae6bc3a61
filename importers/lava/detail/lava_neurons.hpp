#pragma once

#include <memory>
#include "network/neurons/neuron_model.hpp"

namespace spikeloom::lava {

/// Lava's current-based LIF neuron, in Loihi's 24-bit arithmetic. Its parameters are bias,
/// threshold, potential_keep and current_keep, of which the last two are in 4096ths.
struct CubaParts {
  bool has_current = true;  ///< Whether a current outlasts its step.
  bool has_bias = false;
  /// Whether it sends the changes of its potential, in place of spikes.
  bool sends_potential = false;
};

std::shared_ptr<const NeuronModel> make_cuba_model(CubaParts parts);

/// Sends the change of its input since it last fired, once that reaches the parameter threshold.
/// The input, plus the parameter bias, is first shifted up by the parameter shift.
std::shared_ptr<const NeuronModel> make_delta_model();

/// Passes its input on, so that the host can add it up.
std::shared_ptr<const NeuronModel> make_sigma_model();

}  // namespace spikeloom::lava
