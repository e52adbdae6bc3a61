#include "importers/onnx/detail/windows.hpp"

#include <algorithm>

namespace spikeloom::graphs {

namespace {

/// The places along an axis that are not all padding.
Range filled_places(const View& view, std::size_t axis) {
  const std::int64_t stride = strides_of(view.shape)[axis];
  Range filled{view.shape[axis], 0};
  for (std::int64_t i = 0; i < std::ssize(view.order); ++i) {
    if (view.order[i] != padding) {
      const std::int64_t place = i / stride % view.shape[axis];
      filled = {std::min(filled.begin, place), std::max(filled.end, place + 1)};
    }
  }
  return filled.size() > 0 ? filled : Range{0, view.shape[axis]};
}

}  // namespace

std::size_t count_sliding_axes(const Call& call, const View& image) {
  call.check((image.rank() == 3 || image.rank() == 4) && image.size() > 0,
             "it does not slide along one or two axes", "Only those are supported.");
  for (std::size_t axis = 1; axis < image.rank(); ++axis) {
    call.check_within_sample(image, axis);
  }
  return image.rank() - 2;
}

Windows read_windows(const Call& call, const View& image, const Extents& sizes) {
  const std::size_t axes = count_sliding_axes(call, image);
  const Extents strides = call.node.integers("strides", Extents(axes, 1));
  const Extents dilations = call.node.integers("dilations", Extents(axes, 1));
  const Extents pads = call.node.integers("pads", Extents(2 * axes, 0));
  call.check(sizes.size() == axes && strides.size() == axes && dilations.size() == axes &&
                 pads.size() == 2 * axes && std::ranges::min(pads) >= 0 &&
                 std::min({std::ranges::min(sizes), std::ranges::min(strides),
                           std::ranges::min(dilations)}) > 0,
             "its kernel size, stride, dilation or padding is out of range");
  const std::string rule = call.node.text("auto_pad", "");
  Windows windows;
  for (std::size_t axis = 0; axis < axes; ++axis) {
    Sliding& window = windows[2 - axes + axis];
    window = {sizes[axis], strides[axis],     dilations[axis],
              pads[axis],  pads[axes + axis], call.integer("ceil_mode", 0) != 0};
    if (rule.starts_with("SAME")) {
      window.pad_to_keep_size(image.shape[axis + 2]);
    }
    if (rule == "SAME_LOWER") {
      std::swap(window.pad_before, window.pad_after);
    }
  }
  return windows;
}

View strip_border(const Call& call, const View& image, Windows& windows) {
  View inner = image;
  for (std::size_t axis = 2; axis < image.rank(); ++axis) {
    const Range filled = filled_places(inner, axis);
    Sliding& window = windows[axis + 2 - image.rank()];
    window.pad_before += filled.begin;
    window.pad_after += image.shape[axis] - filled.end;
    Order places = count_to(filled.end);
    places.erase(places.begin(), places.begin() + filled.begin);
    inner = call.take(inner, axis, places);
  }
  return inner;
}

Signal as_planes(const Call& call, const View& image) {
  Signal planes = call.arranged(image);
  planes.extents.assign(image.shape.begin() + 1, image.shape.end());
  planes.extents.front() *= image.shape.front();
  return call.builder.lay_out(std::move(planes));
}

View from_planes(const View& image, Signal planes) {
  Extents shape = planes.extents;
  shape.front() /= image.shape.front();
  shape.insert(shape.begin(), image.shape.front());
  return {.shape = shape,
          .signal = std::make_shared<const Signal>(std::move(planes)),
          .batch = image.batch};
}

std::optional<View> image_layout(Call& call) {
  count_sliding_axes(call, call.input(0));
  Windows unused;
  return strip_border(call, call.input(0), unused);
}

}  // namespace spikeloom::graphs
