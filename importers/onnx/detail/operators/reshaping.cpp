// Operators that keep every element, and give the tensor other axes.

#include <algorithm>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

View reshape(Call& call) {
  const Extents before = call.input(0).declared_shape();
  Extents shape = call.integers_in("shape", 1, {});
  for (std::size_t axis = 0; axis < std::min(shape.size(), before.size()); ++axis) {
    const bool is_copied = shape[axis] == 0 && call.integer("allowzero", 0) == 0;
    shape[axis] = is_copied ? before[axis] : shape[axis];
  }
  const auto open = std::ranges::find(shape, -1);
  if (open != shape.end()) {
    *open = 1;
  }
  call.check(std::ranges::all_of(shape, [](std::int64_t extent) { return extent >= 0; }),
             "its shape has a negative size");
  if (open != shape.end()) {
    *open = size_of(before) / std::max<std::int64_t>(size_of(shape), 1);
  }
  return call.reshaped(call.input(0), std::move(shape));
}

View flatten_axes(Call& call) {
  const Extents shape = call.input(0).declared_shape();
  const std::int64_t given = call.integer("axis", 1);
  const std::size_t axis =
      given == std::ssize(shape) ? shape.size() : call.axis(given, shape.size());
  const auto middle = shape.begin() + static_cast<std::ptrdiff_t>(axis);
  return call.reshaped(call.input(0),
                       {size_of({shape.begin(), middle}), size_of({middle, shape.end()})});
}

View squeeze(Call& call) {
  const Extents before = call.input(0).declared_shape();
  const Extents axes = call.axes(call.integers_in("axes", 1, {}), before.size());
  Extents shape;
  for (std::int64_t axis = 0; axis < std::ssize(before); ++axis) {
    if (axes.empty() ? before[axis] != 1 : std::ranges::count(axes, axis) == 0) {
      shape.push_back(before[axis]);
    }
  }
  return call.reshaped(call.input(0), std::move(shape));
}

View squeeze_if(Call& call) {
  return call.scalar(2) != 0 ? squeeze(call) : call.input(0);
}

View unsqueeze(Call& call) {
  Extents shape = call.input(0).declared_shape();
  Extents axes = call.integers_in("axes", 1, {});
  axes = call.axes(axes, shape.size() + axes.size());
  std::ranges::sort(axes);
  for (const std::int64_t axis : axes) {
    shape.insert(shape.begin() + axis, 1);
  }
  return call.reshaped(call.input(0), std::move(shape));
}

View transpose(Call& call) {
  const View& input = call.input(0);
  Extents reversed = count_to(std::ssize(input.shape));
  std::ranges::reverse(reversed);
  const Extents axes = call.axes(call.node.integers("perm", reversed), input.rank());
  call.check(axes.size() == input.rank(), "it does not name every axis");
  return input.transposed(axes);
}

View dropout(Call& call) {
  const bool trains =
      call.opset < 7 ? call.integer("is_test", 0) == 0 : call.has(2) && call.scalar(2) != 0;
  const double share = call.has(1) ? call.scalar(1) : call.node.number("ratio", 0.5);
  call.check(!trains || share == 0, "it is in training mode",
             "Export the model in evaluation mode.");
  return call.input(0);
}

/// Throws unless it is by batch, channel, row and column.
std::int64_t block_size(const Call& call) {
  const std::int64_t block = call.integer("blocksize", 0);
  call.check(call.input(0).rank() == 4 && block > 0 && block < 1 << 15,
             "it needs an image and a block size");
  return block;
}

View depth_to_space(Call& call) {
  const std::int64_t block = block_size(call);
  const Extents in = call.input(0).declared_shape();
  const std::int64_t depth = in[1] / (block * block);
  const View blocks = call.node.text("mode", "DCR") == "DCR"
                          ? call.reshaped(call.input(0), {in[0], block, block, depth, in[2], in[3]})
                                .transposed({0, 3, 4, 1, 5, 2})
                          : call.reshaped(call.input(0), {in[0], depth, block, block, in[2], in[3]})
                                .transposed({0, 1, 4, 2, 5, 3});
  return call.reshaped(blocks, {in[0], depth, in[2] * block, in[3] * block});
}

View space_to_depth(Call& call) {
  const std::int64_t block = block_size(call);
  const Extents in = call.input(0).declared_shape();
  const View blocks =
      call.reshaped(call.input(0), {in[0], in[1], in[2] / block, block, in[3] / block, block});
  return call.reshaped(blocks.transposed({0, 3, 5, 1, 2, 4}),
                       {in[0], in[1] * block * block, in[2] / block, in[3] / block});
}

}  // namespace

void add_reshaping(OperatorTable& table) {
  table.insert({
      {"Identity", {Role::reshapes, [](Call& call) { return call.input(0); }}},
      {"Dropout", {Role::reshapes, dropout}},
      {"Reshape", {Role::reshapes, reshape}},
      {"Flatten", {Role::reshapes, flatten_axes}},
      {"Squeeze", {Role::reshapes, squeeze}},
      {"spikeloom.SqueezeIf", {Role::reshapes, squeeze_if}},
      {"Unsqueeze", {Role::reshapes, unsqueeze}},
      {"Transpose", {Role::reshapes, transpose}},
      {"DepthToSpace", {Role::reshapes, depth_to_space}},
      {"SpaceToDepth", {Role::reshapes, space_to_depth}},
  });
}

}  // namespace spikeloom::graphs
