// Pooling over windows.

#include <algorithm>
#include "importers/onnx/detail/windows.hpp"

namespace spikeloom::graphs {

namespace {

constexpr std::int64_t most_pooled_taps = 64;

/// Those that an average is taken over.
std::int64_t counted_taps(const Call& call, const Sliding& window, std::int64_t target,
                          std::int64_t sources) {
  const Range counted = call.integer("count_include_pad", 0) != 0
                            ? Range{-window.pad_before, sources + window.pad_after}
                            : Range{0, sources};
  std::int64_t count = 0;
  for (std::int64_t tap = 0; tap < window.size; ++tap) {
    const std::int64_t source = target * window.stride + tap * window.dilation - window.pad_before;
    count += counted.contains(source) ? 1 : 0;
  }
  return count;
}

View average_over(const Call& call, const Extents& sizes) {
  const View& image = call.input(0);
  const auto [rows, columns] = read_windows(call, image, sizes);
  const Signal planes = as_planes(call, image);
  const Signal sums = call.builder.pool(planes, rows, columns);
  const Shape source = to_shape(planes.extents);
  const Shape target = to_shape(sums.extents);
  std::vector<double> factors(target.size());
  for (std::int64_t i = 0; i < target.positions(); ++i) {
    const Coord at = target.coord(i);
    factors[i] = ratio(1, counted_taps(call, rows, at.row, source.rows) *
                              counted_taps(call, columns, at.column, source.columns));
  }
  for (std::int64_t i = target.positions(); i < target.size(); ++i) {
    factors[i] = factors[i - target.positions()];
  }
  return from_planes(image, call.builder.scale(sums, factors));
}

/// Padding adds nothing to a sum, so it would count as 0. A copy of the edge changes no maximum.
View extend_edges(const Call& call, View image, Windows& windows) {
  for (std::size_t axis = 2; axis < image.rank(); ++axis) {
    Sliding& window = windows[axis + 2 - image.rank()];
    const std::int64_t extent = image.shape[axis];
    if (!window.overhangs(extent)) {
      continue;
    }
    call.check(window.dilation == 1, "its dilated windows overhang an input that may be negative",
               "Pool without padding, or after a Relu.");
    const std::int64_t reach = (window.targets_over(extent) - 1) * window.stride + window.size;
    call.check_room({reach});
    Order places = count_to(reach);
    for (std::int64_t& place : places) {
      place = std::clamp<std::int64_t>(place - window.pad_before, 0, extent - 1);
    }
    image = call.take(image, axis, places);
    window = {.size = window.size, .stride = window.stride};
  }
  return image;
}

View maximum_over(const Call& call, const View& input, Windows windows) {
  call.check(!input.is_constant(), "it pools a constant", "Fold the model's constants first.");
  const auto with_layer = [&call](const View& image) {
    const Signal planes = as_planes(call, image);
    call.check(!planes.terms.empty(), "it pools only padding");
    return Signal::of(call.builder.population_for(planes), planes.extents);
  };
  Signal planes = with_layer(input);
  if (!call.builder.is_never_negative(planes.terms.front().source)) {
    planes = with_layer(extend_edges(call, from_planes(input, planes), windows));
  }
  View result = from_planes(input, call.builder.max_pool(planes, windows[0], windows[1]));
  result.whole = input.whole;
  return result;
}

View max_pool_image(Call& call) {
  const View& image = call.input(0);
  const auto [rows, columns] = read_windows(call, image, call.node.integers("kernel_shape", {}));
  if (rows.size * columns.size <= most_pooled_taps) {
    return maximum_over(call, image, {rows, columns});
  }
  return maximum_over(call, maximum_over(call, image, {rows, Sliding{}}), {Sliding{}, columns});
}

Extents whole_plane(const Call& call) {
  count_sliding_axes(call, call.input(0));
  return {call.input(0).shape.begin() + 2, call.input(0).shape.end()};
}

View global_maximum(Call& call) {
  const View& image = call.input(0);
  const Windows windows = read_windows(call, image, whole_plane(call));
  if (windows[0].size * windows[1].size <= most_pooled_taps) {
    return maximum_over(call, image, windows);
  }
  using Axes = std::vector<double>;
  return call.run("ReduceMax", "", {image}, {{"axes", image.rank() == 3 ? Axes{2} : Axes{2, 3}}});
}

}  // namespace

void add_pooling(OperatorTable& table) {
  const auto average = [](Call& call) {
    return average_over(call, call.node.integers("kernel_shape", {}));
  };
  const auto global_average = [](Call& call) { return average_over(call, whole_plane(call)); };
  table.insert({
      {"AveragePool", {Role::computes, average, image_layout}},
      {"GlobalAveragePool", {Role::computes, global_average, image_layout}},
      {"MaxPool", {Role::computes, max_pool_image, image_layout}},
      {"GlobalMaxPool", {Role::computes, global_maximum, image_layout}},
  });
}

}  // namespace spikeloom::graphs
