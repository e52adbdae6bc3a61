// Convolutions, plain and transposed.

#include <algorithm>
#include "importers/onnx/detail/windows.hpp"

namespace spikeloom::graphs {

namespace {

Extents kernel_sizes(const Call& call) {
  const View& weights = call.constant(1);
  call.check(weights.rank() > 2 && weights.size() > 0, "its weights have too few axes");
  return {weights.shape.begin() + 2, weights.shape.end()};
}

/// `weights` are by target channel, source channel within its group, and tap.
View slide_kernel(const Call& call, const View& padded, Windows windows, const View& weights) {
  const View image = strip_border(call, padded, windows);
  const std::int64_t images = image.shape.front();
  call.check_room({images, weights.size()});
  Kernel kernel{windows[0], windows[1], images * weights.shape.front(),
                images * call.integer("group", 1)};
  for (std::int64_t each = 0; each < images; ++each) {
    kernel.weights.insert(kernel.weights.end(), weights.values().begin(), weights.values().end());
  }
  View result = from_planes(image, call.builder.convolve(as_planes(call, image), kernel));
  if (!call.has(2)) {
    return result;
  }
  View bias = call.constant(2);
  call.check(bias.size() == weights.shape.front(), "it does not have a bias for each channel");
  bias.shape = {bias.size()};
  bias.shape.resize(image.rank() - 1, 1);
  return call.run("Add", "", {result, bias});
}

View convolve_image(Call& call) {
  const Windows windows = read_windows(call, call.input(0), kernel_sizes(call));
  return slide_kernel(call, call.input(0), windows, call.constant(1));
}

/// The weights of the plain convolution that a transposed one equals: mirrored, and by target.
View mirrored_weights(const Call& call) {
  View weights = call.constant(1);
  const Extents shape = weights.shape;
  const std::int64_t groups = call.integer("group", 1);
  call.check(groups > 0 && shape[0] % groups == 0, "its channels do not split into its groups");
  const std::int64_t taps = weights.size() / (shape[0] * shape[1]);
  Order backwards = count_to(taps);
  std::ranges::reverse(backwards);
  weights.shape = {groups, shape[0] / groups, shape[1], taps};
  weights = call.take(weights.transposed({0, 2, 1, 3}), 3, backwards);
  weights.shape = {groups * shape[1], shape[0] / groups, taps};
  return weights;
}

/// The outputs along an axis, counted from the first that any input reaches.
Range transposed_outputs(const Call& call, std::size_t axis, const Sliding& window) {
  const std::size_t axes = call.input(0).rank() - 2;
  const std::int64_t sources = call.input(0).shape[axis + 2];
  const Extents extra = call.node.integers("output_padding", Extents(axes, 0));
  const Extents wanted = call.node.integers("output_shape", {});
  call.check(extra.size() == axes && (wanted.empty() || wanted.size() >= axes),
             "its output's padding or shape has the wrong number of axes");
  const std::int64_t full = window.stride * (sources - 1) + window.span() + extra[axis];
  const std::string rule = call.node.text("auto_pad", "");
  if (wanted.empty() && !rule.starts_with("SAME")) {
    return {window.pad_before, full - window.pad_after};
  }
  const std::int64_t size = wanted.empty() ? std::min(sources * window.stride, full)
                                           : wanted[wanted.size() - axes + axis];
  const std::int64_t cut = std::max<std::int64_t>(full - size, 0);
  const std::int64_t first = rule == "SAME_UPPER" ? cut / 2 : cut - cut / 2;
  return {first, first + size};
}

// The inputs are set a stride apart. What lies between them never spikes, and so causes no work.
View convolve_transposed(Call& call) {
  View spread = call.input(0);
  Windows windows = read_windows(call, spread, kernel_sizes(call));
  const std::size_t axes = spread.rank() - 2;
  for (std::size_t axis = 0; axis < axes; ++axis) {
    Sliding& window = windows[2 - axes + axis];
    const Range outputs = transposed_outputs(call, axis, window);
    call.check(outputs.size() > 0, "its padding leaves no output");
    call.check_room({outputs.size() + window.span()});
    Order places = count_to(outputs.size() + window.span() - 1);
    for (std::int64_t& place : places) {
      const auto [source, rest] =
          std::div(place + outputs.begin - (window.span() - 1), window.stride);
      place = rest == 0 && Range{0, spread.shape[axis + 2]}.contains(source) ? source : padding;
    }
    spread = call.take(spread, axis + 2, places);
    window = {.size = window.size, .dilation = window.dilation};
  }
  return slide_kernel(call, spread, windows, mirrored_weights(call));
}

}  // namespace

void add_convolutions(OperatorTable& table) {
  table.insert({
      {"Conv", {Role::computes, convolve_image, image_layout}},
      {"ConvTranspose", {Role::computes, convolve_transposed}},
  });
}

}  // namespace spikeloom::graphs
