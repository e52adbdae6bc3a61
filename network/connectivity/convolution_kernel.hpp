#pragma once

#include "network/connectivity/convolution.hpp"

namespace spikeloom {

/// As `lay_out_convolution`, but without the weights that its blocks refer to.
SliceSynapses lay_out_windows(const ConvolutionGeometry& geometry, const Box& targets);

/// Lays out a convolution for a box of its targets.
SliceSynapses lay_out_convolution(const ConvolutionGeometry& geometry,
                                  std::span<const float> weights, const Box& targets);

}  // namespace spikeloom
