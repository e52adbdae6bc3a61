// Resizing, one axis after another.

#include <algorithm>
#include <cmath>
#include <numeric>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

/// Places are worked out in float32, as the model's own runtime does: a tie depends on it.
struct ResizedAxis {
  std::int64_t before = 1;
  std::int64_t after = 1;
  float scale = 1;
};

bool has_old_form(const Call& call) {
  return call.node.type == "Upsample" || call.opset < 11;
}

std::vector<double> given_scales(const Call& call) {
  const std::size_t index = has_old_form(call) ? 1 : 2;
  if (call.has(index)) {
    return call.constant(index).values();
  }
  const auto attribute = call.node.numbers.find("scales");
  return attribute == call.node.numbers.end() ? std::vector<double>{} : attribute->second;
}

std::vector<ResizedAxis> read_resized_axes(const Call& call) {
  const Extents shape = call.input(0).declared_shape();
  const Extents axes =
      call.axes(call.node.integers("axes", count_to(std::ssize(shape))), shape.size());
  const std::vector<double> scales = given_scales(call);
  const Extents sizes = call.integers_in("sizes", 3, {});
  call.check((scales.empty() ? sizes.size() : scales.size()) == axes.size(),
             "it does not have a scale or a size for each axis");
  call.check(scales.size() == axes.size() ||
                 call.node.text("keep_aspect_ratio_policy", "stretch") == "stretch",
             "it keeps the aspect ratio", "Give the sizes themselves.");
  std::vector<ResizedAxis> resized(shape.size());
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const std::int64_t before = shape[axes[i]];
    const double scale = scales.empty() ? ratio(sizes[i], before) : scales[i];
    call.check(before > 0 && scale > 0 && scale < 1e6, "a scale or size is out of range");
    const auto scaled =
        static_cast<std::int64_t>(static_cast<float>(scale) * static_cast<float>(before));
    resized[axes[i]] = {before, scales.empty() ? sizes[i] : scaled, static_cast<float>(scale)};
  }
  return resized;
}

float original_place(const Call& call, const ResizedAxis& axis, std::int64_t target) {
  const std::string mode = call.node.text("coordinate_transformation_mode",
                                          has_old_form(call) ? "asymmetric" : "half_pixel");
  const auto place = static_cast<float>(target);
  const auto before = static_cast<float>(axis.before);
  const auto after = static_cast<float>(axis.after);
  const float centred = (place + 0.5F) / axis.scale - 0.5F;
  if (mode == "asymmetric") {
    return place / axis.scale;
  }
  if (mode == "align_corners") {
    return axis.after > 1 ? place * (before - 1) / (after - 1) : 0;
  }
  if (mode == "pytorch_half_pixel") {
    return axis.after > 1 ? centred : 0;
  }
  if (mode == "half_pixel_symmetric") {
    return centred + before / 2 * (1 - after / (axis.scale * before));
  }
  if (mode == "tf_half_pixel_for_nn") {
    return (place + 0.5F) / axis.scale;
  }
  call.check(mode == "half_pixel", "it crops as it resizes", "Use a Slice, and then a Resize.");
  return centred;
}

Order nearest_places(const Call& call, const ResizedAxis& axis) {
  const char* const old_mode = axis.scale < 1 ? "ceil" : "floor";
  const std::string mode =
      call.node.text("nearest_mode", has_old_form(call) ? old_mode : "round_prefer_floor");
  Order places = count_to(axis.after);
  for (std::int64_t& place : places) {
    const float original = original_place(call, axis, place);
    const float half = mode.starts_with("round") ? 0.5F : 0;
    const bool goes_up = mode == "ceil" || mode == "round_prefer_floor";
    const float nearest = goes_up ? std::ceil(original - half) : std::floor(original + half);
    place = std::clamp<std::int64_t>(static_cast<std::int64_t>(nearest), 0, axis.before - 1);
  }
  return places;
}

/// Keys' cubic convolution kernel, or a triangle.
double interpolation_weight(const Call& call, bool is_cubic, double distance) {
  if (!is_cubic) {
    return std::max(1 - distance, 0.0);
  }
  const double a = call.node.number("cubic_coeff_a", -0.75);
  if (distance <= 1) {
    return ((a + 2) * distance - (a + 3)) * distance * distance + 1;
  }
  return distance < 2 ? a * (((distance - 5) * distance + 8) * distance - 4) : 0;
}

/// The weights of one target's sources, by their place.
std::map<std::int64_t, double> interpolation_taps(const Call& call, const ResizedAxis& axis,
                                                  std::int64_t target) {
  const bool is_cubic = call.node.text("mode", "") == "cubic";
  const double original = original_place(call, axis, target);
  const auto below = static_cast<std::int64_t>(std::floor(original));
  std::map<std::int64_t, double> taps;
  double total = 0;
  for (std::int64_t place = below - 1; place <= below + 2; ++place) {
    const std::int64_t inside = std::clamp<std::int64_t>(place, 0, axis.before - 1);
    const double weight =
        interpolation_weight(call, is_cubic, std::abs(static_cast<double>(place) - original));
    if (weight != 0 && (inside == place || call.integer("exclude_outside", 0) == 0)) {
      taps[inside] += weight;
      total += weight;
    }
  }
  for (auto& [place, weight] : taps) {
    weight /= total;
  }
  return taps;
}

View interpolate(const Call& call, const View& input, std::size_t index, const ResizedAxis& axis) {
  call.check(axis.scale >= 1 || call.integer("antialias", 0) == 0, "it filters as it shrinks",
             "Export it without antialiasing.");
  call.check(!input.whole, "it interpolates whole numbers", "Cast them to float first.");
  View result{.shape = input.shape, .batch = input.batch};
  result.shape[index] = axis.after;
  call.check_room(result.shape);
  std::vector<std::map<std::int64_t, double>> taps;
  for (const std::int64_t target : count_to(axis.after)) {
    taps.push_back(interpolation_taps(call, axis, target));
  }
  const std::int64_t stride = strides_of(input.shape)[index];
  Term map{.form = Term::Form::sparse};
  for (const std::int64_t i : count_to(result.size())) {
    const std::int64_t first = i / (stride * axis.after) * stride * axis.before + i % stride;
    for (const auto& [place, weight] : taps[i / stride % axis.after]) {
      map.link({i, first + place * stride}, weight);
    }
  }
  return result.over(call.builder.mix(call.arranged(input), map, result.shape));
}

View resize_tensor(Call& call) {
  const std::string mode = call.node.text("mode", "nearest");
  call.check(mode == "nearest" || mode.ends_with("linear") || mode == "cubic",
             "its mode is unknown");
  const std::vector<ResizedAxis> axes = read_resized_axes(call);
  View result = call.input(0);
  for (std::size_t index = 0; index < axes.size(); ++index) {
    if (axes[index].scale == 1) {
      continue;
    }
    call.check_within_sample(result, index);
    call.check_room({axes[index].after});
    result = mode == "nearest" ? call.take(result, index, nearest_places(call, axes[index]))
                               : interpolate(call, result, index, axes[index]);
  }
  return result;
}

}  // namespace

void add_resizing(OperatorTable& table) {
  table.insert({
      {"Resize", {Role::moves, resize_tensor}},
      {"Upsample", {Role::moves, resize_tensor}},
  });
}

}  // namespace spikeloom::graphs
