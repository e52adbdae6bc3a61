// Operators that choose, repeat and join elements.

#include <fmt/core.h>
#include <algorithm>
#include <numeric>
#include "importers/arrays/array.hpp"
#include "importers/onnx/detail/operator.hpp"

namespace spikeloom::graphs {

namespace {

Order slice_places(std::int64_t start, std::int64_t end, std::int64_t step, std::int64_t extent) {
  start += start < 0 ? extent : 0;
  end += end < 0 ? extent : 0;
  const std::int64_t last = step > 0 ? extent : extent - 1;
  start = std::min(std::max<std::int64_t>(start, 0), last);
  end = std::min(std::max<std::int64_t>(end, step > 0 ? 0 : -1), last);
  Order places;
  for (std::int64_t place = start; step > 0 ? place < end : place > end; place += step) {
    places.push_back(place);
  }
  return places;
}

View slice_tensor(Call& call) {
  View result = call.input(0);
  const Extents starts = call.integers_in("starts", 1, {});
  const Extents ends = call.integers_in("ends", 2, {});
  const Extents axes =
      call.axes(call.integers_in("axes", 3, count_to(std::ssize(starts))), result.rank());
  const Extents steps = call.integers_in("steps", 4, Extents(starts.size(), 1));
  call.check(ends.size() == starts.size() && axes.size() == starts.size() &&
                 steps.size() == starts.size() && std::ranges::count(steps, 0) == 0,
             "its starts, ends, axes and steps do not agree");
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const std::int64_t extent = result.declared_shape()[axes[i]];
    const Order places = slice_places(starts[i], ends[i], steps[i], extent);
    if (places != count_to(extent)) {
      call.check_within_sample(result, axes[i]);
      result = call.take(result, axes[i], places);
    }
  }
  return result;
}

View split_tensor(Call& call) {
  const View input = call.shared(call.input(0));
  const std::size_t axis = call.axis(call.integer("axis", 0), input.rank());
  call.check_within_sample(input, axis);
  const std::int64_t extent = input.shape[axis];
  const std::int64_t count = std::ssize(call.node.later_outputs) + 1;
  Extents even(count, divide_up(extent, count));
  even.back() = extent - (count - 1) * even.front();
  const Extents sizes = call.integers_in("split", 1, even);
  call.check(std::ssize(sizes) == count && std::ranges::min(sizes) >= 0 &&
                 std::reduce(sizes.begin(), sizes.end()) == extent,
             fmt::format("its parts do not add up to {}", extent));
  std::int64_t start = sizes.front();
  for (const std::int64_t size : std::span(sizes).subspan(1)) {
    call.later_outputs.push_back(
        call.take(input, axis, slice_places(start, start + size, 1, extent)));
    start += size;
  }
  return call.take(input, axis, count_to(sizes.front()));
}

View gather_places(Call& call) {
  const View& input = call.input(0);
  const std::size_t axis = call.axis(call.integer("axis", 0), input.rank());
  call.check_within_sample(input, axis);
  const std::int64_t extent = input.shape[axis];
  Order places = call.integers(1);
  for (std::int64_t& place : places) {
    call.check(-extent <= place && place < extent, "an index lies outside its axis");
    place += place < 0 ? extent : 0;
  }
  Extents shape = input.declared_shape();
  const auto next = shape.erase(shape.begin() + static_cast<std::ptrdiff_t>(axis));
  shape.insert(next, call.input(1).shape.begin(), call.input(1).shape.end());
  return call.reshaped(call.take(input, axis, places), std::move(shape));
}

/// What a place outside an axis shows.
std::int64_t place_in(const std::string& mode, std::int64_t place, std::int64_t extent) {
  if (Range{0, extent}.contains(place)) {
    return place;
  }
  if (mode == "constant" || extent == 0) {
    return padding;
  }
  if (mode == "edge" || extent == 1) {
    return place < 0 ? 0 : extent - 1;
  }
  const std::int64_t period = mode == "wrap" ? extent : 2 * (extent - 1);
  const std::int64_t phase = (place % period + period) % period;
  return phase < extent ? phase : period - phase;
}

View pad_axes(const Call& call, View view, const std::string& mode) {
  const Extents pads = call.integers_in(call.opset < 2 ? "paddings" : "pads", 1, {});
  const Extents axes =
      call.axes(call.integers_in("axes", 3, count_to(std::ssize(view.shape))), view.rank());
  call.check(pads.size() == 2 * axes.size(), "it does not have two pads for each axis");
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const std::int64_t extent = view.shape[axes[i]];
    const std::int64_t padded = pads[i] + extent + pads[axes.size() + i];
    call.check_room({padded});
    Order places = count_to(padded);
    for (std::int64_t& place : places) {
      place = place_in(mode, place - pads[i], extent);
    }
    view = call.take(view, axes[i], places);
  }
  return view;
}

View pad_tensor(Call& call) {
  const std::string mode = call.node.text("mode", "constant");
  call.check(mode == "constant" || mode == "edge" || mode == "reflect" || mode == "wrap",
             "its mode is unknown");
  const View& input = call.input(0);
  const bool has_value = call.has(2) && call.input(2).size() > 0;
  const double value = has_value ? call.scalar(2) : call.node.number("value", 0);
  View result = pad_axes(call, input, mode);
  if (mode == "constant" && value != 0) {
    const View inside = pad_axes(call, call.expanded(View::scalar(1), input.shape), mode);
    std::vector<double> border = inside.values();
    std::ranges::transform(border, border.begin(),
                           [value](double is_inside) { return is_inside != 0 ? 0 : value; });
    result = call.run("Add", "",
                      {result, View::constant({inside.shape, std::move(border), input.whole})});
  }
  return result;
}

View expand_tensor(Call& call) {
  const View& input = call.input(0);
  const Extents declared = input.declared_shape();
  Extents shape = call.integers(1);
  shape.insert(shape.begin(), std::max(shape.size(), input.rank()) - shape.size(), 1);
  for (std::size_t axis = 0; axis < input.rank(); ++axis) {
    std::int64_t& extent = shape[shape.size() - input.rank() + axis];
    if (extent == 1 || extent == declared[axis]) {
      extent = input.shape[axis];
    } else {
      call.check_within_sample(input, axis);
    }
  }
  return call.expanded(input, shape);
}

View tile_tensor(Call& call) {
  View result = call.input(0);
  const Extents repeats = call.integers(1);
  call.check(repeats.size() == result.rank(), "it does not have a count for each axis");
  for (std::size_t axis = 0; axis < repeats.size(); ++axis) {
    const std::int64_t extent = result.shape[axis];
    call.check_room({repeats[axis], extent});
    Order places = count_to(repeats[axis] * extent);
    std::ranges::transform(places, places.begin(), [extent](auto place) { return place % extent; });
    result = call.take(result, axis, places);
  }
  return result;
}

View reverse_sequences(Call& call) {
  const View& input = call.input(0);
  const std::size_t axis = call.axis(call.integer("time_axis", 0), input.rank());
  const Extents lengths = call.integers(1);
  call.check(!lengths.empty() && std::ranges::min(lengths) == std::ranges::max(lengths),
             "its sequences differ in length", "Export the model without a mask.");
  call.check_within_sample(input, axis);
  call.check(lengths.front() >= 0 && lengths.front() <= input.shape[axis],
             "a length lies outside its axis");
  Order places = count_to(input.shape[axis]);
  std::reverse(places.begin(), places.begin() + lengths.front());
  return call.take(input, axis, places);
}

/// An image gets a layer unless it has one, so that a convolution can read each part where it is.
View as_part(const Call& call, const View& input) {
  View part = call.realised(input);
  if (!part.is_permutation()) {
    part = {input.shape, std::make_shared<const Signal>(call.arranged(part))};
  }
  const auto is_copy = [](const Term& term) { return term.form == Term::Form::diagonal; };
  if (part.rank() > 2 && !std::ranges::all_of(part.signal->terms, is_copy)) {
    part = part.over(call.builder.settle(*part.signal));
  }
  return part;
}

/// The signals of all parts, end to end. Images of one size become the channels of one.
Signal stack_signals(const Call& call, const std::vector<View>& parts, std::int64_t size) {
  const auto plane_of = [](const View& part) {
    const Shape shape = to_shape(part.signal->extents);
    return Shape{1, shape.rows, shape.columns};
  };
  const bool is_image =
      std::ranges::count(parts, plane_of(parts.front()), plane_of) == std::ssize(parts);
  const Shape plane = is_image ? plane_of(parts.front()) : Shape{};
  Signal stack{{size / plane.size(), plane.rows, plane.columns}, {}, std::vector<double>(size)};
  std::int64_t first = 0;
  for (const View& part : parts) {
    Term shift{.form = Term::Form::sparse};
    for (std::int64_t i = 0; i < part.size(); ++i) {
      shift.link({first + i, i}, 1);
    }
    stack.add(call.builder.mix(*part.signal, shift, stack.extents));
    first += part.size();
  }
  return stack;
}

/// The inputs that have elements. Makes `shape` that of the result.
std::vector<View> parts_to_join(const Call& call, std::size_t axis, Extents& shape) {
  std::vector<View> parts;
  shape[axis] = 0;
  for (std::size_t index = 0; index < call.input_count(); ++index) {
    const View& input = call.input(index);
    if (input.size() == 0) {
      continue;
    }
    Extents others = input.shape;
    others.resize(std::max(others.size(), shape.size()));
    shape[axis] += others[axis];
    others[axis] = shape[axis];
    call.check(others == shape, "its inputs differ in shape");
    call.check_within_sample(input, axis);
    parts.push_back(as_part(call, input));
  }
  call.check_room(shape);
  return parts;
}

View concatenate(Call& call) {
  const View& leader = call.input(0);
  const std::size_t axis = call.axis(call.integer("axis", 1), leader.rank());
  Extents shape = leader.shape;
  const std::vector<View> parts = parts_to_join(call, axis, shape);
  if (parts.empty()) {
    return leader;
  }
  const std::int64_t blocks =
      size_of({shape.begin(), shape.begin() + static_cast<std::ptrdiff_t>(axis)});
  Order order;
  for (std::int64_t block = 0; block < blocks; ++block) {
    std::int64_t first = 0;
    for (const View& part : parts) {
      const std::int64_t length = part.size() / blocks;
      for (std::int64_t i = block * length; i < (block + 1) * length; ++i) {
        order.push_back(first + (part.order.empty() ? i : part.order[i]));
      }
      first += part.size();
    }
  }
  const View stack{
      .signal = std::make_shared<const Signal>(stack_signals(call, parts, size_of(shape))),
      .whole = leader.whole,
      .batch = leader.batch};
  return stack.gather(shape, std::move(order));
}

}  // namespace

void add_selections(OperatorTable& table) {
  table.insert({
      {"Concat", {Role::moves, concatenate}},
      {"Expand", {Role::moves, expand_tensor}},
      {"Gather", {Role::moves, gather_places}},
      {"Pad", {Role::moves, pad_tensor}},
      {"ReverseSequence", {Role::moves, reverse_sequences}},
      {"Slice", {Role::moves, slice_tensor}},
      {"Split", {Role::moves, split_tensor}},
      {"Tile", {Role::moves, tile_tensor}},
  });
}

}  // namespace spikeloom::graphs
