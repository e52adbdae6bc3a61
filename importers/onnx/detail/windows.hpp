// What convolution and pooling have in common.
#pragma once

#include <array>
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

/// For rows and columns. Along one axis, the first is a single tap.
using Windows = std::array<Sliding, 2>;

/// Throws unless a tensor is by batch, channel and one or two axes. Returns their number.
std::size_t count_sliding_axes(const Call& call, const View& image);

/// From a node's attributes.
Windows read_windows(const Call& call, const View& image, const Extents& sizes);

/// Leaves a border of padding to the windows.
View strip_border(const Call& call, const View& image, Windows& windows);

/// By channel and place. The images of a tensor with several count as further channels.
Signal as_planes(const Call& call, const View& image);
/// The tensor that such planes are, for as many images as `image` has.
View from_planes(const View& image, Signal planes);

/// For `OnnxOperator::layout`.
std::optional<View> image_layout(Call& call);

}  // namespace spikeloom::graphs
