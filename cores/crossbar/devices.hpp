#pragma once

#include "cores/crossbar/settings.hpp"
#include "network/engine/layer.hpp"

namespace spikeloom::crossbar {

/// Whether a layer has a weight that no single conductance can give: a negative one, or one that
/// is below the lowest level. Weights that learn always take pairs.
bool needs_pairs(const Limits& limits, const Network& network, PopulationId layer);

/// Replaces a layer's weights by what its devices are programmed to, each with its own errors, and
/// adds read noise to its neurons. The errors depend on the seed, and not on the mapping.
void program_devices(Layer& layer, const Limits& limits, const Network& network,
                     std::uint64_t seed);
/// The same for the weights that follow a learning rule, which are programmed during the run.
void program_learning_devices(Layer& layer, const Settings& settings, const Network& network,
                              std::uint64_t seed);

}  // namespace spikeloom::crossbar
