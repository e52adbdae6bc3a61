#pragma once

#include <memory>

#include "network/connectivity/convolution.hpp"
#include "workloads/shapes/pooled_shape.hpp"

namespace spikeloom::shapes {

enum class WeightlessKind : std::uint8_t { convolution, separable, dense, shortcut };

/// A projection that has synapses but no weights, so that spikes cause work and change no sum.
/// `geometry` starts from the outputs of `source`.
std::shared_ptr<const Connectivity> make_weightless(WeightlessKind kind, const PooledShape& source,
                                                    const ConvolutionGeometry& geometry);

}  // namespace spikeloom::shapes
