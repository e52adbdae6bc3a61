#pragma once

#include "network/connectivity/convolution.hpp"

namespace spikeloom {

/// Lays out a convolution for a box of its targets.
SliceSynapses lay_out_convolution(const ConvolutionGeometry& geometry,
                                  std::span<const float> weights, const Box& targets);

}  // namespace spikeloom
