#include "importers/events/detail/raster.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {

namespace {

using Axes = ArrayOrder::Axes;
using AxisSizes = std::vector<std::int64_t>;

bool ends_with(const AxisSizes& shape, const AxisSizes& end) {
  return shape.size() >= end.size() && std::equal(end.rbegin(), end.rend(), shape.rbegin());
}

/// How many of the last axes hold one step of the input: as it is, without its axes of 1, or with
/// either of the two flat. 0 if none do.
std::size_t count_input_axes(const AxisSizes& shape, const AxisSizes& input, std::size_t most) {
  if (input.size() <= most && ends_with(shape, input)) {
    return input.size();
  }
  for (std::size_t count = 1; count <= most; ++count) {
    const AxisSizes last(shape.end() - static_cast<std::ptrdiff_t>(count), shape.end());
    const bool is_flat = count == 1 || without_ones(input).size() <= 1;
    if (size_of(last) == size_of(input) && (is_flat || without_ones(last) == without_ones(input))) {
      return count;
    }
  }
  return 0;
}

/// The array's axes, with those of sample and step before those of the input.
AxisSizes with_input_last(AxisSizes shape, const AxisSizes& input, Axes axes) {
  if (axes == Axes::steps_last && shape.size() > 1) {
    const bool has_samples =
        size_of(input) * shape.back() != size_of(shape) || (shape.size() > 2 && shape.front() == 1);
    std::rotate(shape.begin() + (has_samples ? 1 : 0), shape.end() - 1, shape.end());
  }
  if (axes == Axes::samples_only && shape.size() > 3 && shape.back() == 1 && input.back() > 1) {
    shape.pop_back();  // A still image as one step, or with one channel after its pixels.
  }
  if (shape.size() == 1 && size_of(input) == 1) {
    shape.push_back(1);
  }
  return shape;
}

std::string advise_on_order(const Array& array, const AxisSizes& input, ArrayOrder order) {
  const auto would_fit = [&](Axes axes) {
    return order.has_keys &&
           find_raster_layout(array, input, {axes, order.may_be_reversed}).has_value();
  };
  if (order.axes == Axes::samples_only) {
    return "To be held, it should be by sample and input, and a column of labels needs the header "
           "'label'. For input by step, remove workload.hold.";
  }
  if (would_fit(Axes::steps_last)) {
    return "If its last axis is time, set workload.input_order to steps-last.";
  }
  if (would_fit(Axes::samples_first)) {
    return "Set workload.input_order to samples-first.";
  }
  if (would_fit(Axes::samples_only)) {
    return "If it is one static sample, set workload.hold to the steps for which it lasts.";
  }
  return "Give it by step and input, or by sample, step and input. A list of events needs a header "
         "such as 't,x,y,p', or 'event_columns'.";
}

}  // namespace

std::optional<RasterLayout> find_raster_layout(const Array& array, const AxisSizes& input,
                                               ArrayOrder order) {
  if (array.size() == 0 || array.shape().empty()) {
    return std::nullopt;
  }
  AxisSizes shape = with_input_last(array.shape(), input, order.axes);
  const std::size_t most = shape.size() - (order.axes == Axes::samples_only ? 0 : 1);
  RasterLayout layout;
  std::size_t input_axes = count_input_axes(shape, input, most);
  if (input_axes == 0 && order.may_be_reversed && input.size() == 3 && most >= 3 &&
      ends_with(shape, {input.rbegin(), input.rend()})) {
    layout.is_reversed = true;
    input_axes = 3;
  }
  shape.resize(shape.size() - input_axes);
  const std::size_t most_leading = order.axes == Axes::samples_only ? 1 : 2;
  while (shape.size() > most_leading && shape.back() == 1) {
    shape.pop_back();
  }
  if (input_axes == 0 || shape.size() > most_leading) {
    return std::nullopt;
  }
  layout.leading_axes = std::max(static_cast<int>(shape.size()), 1);
  if (order.axes != Axes::samples_only) {
    layout.steps = order.axes == Axes::steps_first ? shape.front() : shape.back();
  }
  layout.samples = size_of(shape) / layout.steps;
  return layout;
}

Recordings read_raster(const Array& array, const AxisSizes& input, ArrayOrder order,
                       const std::string& file) {
  if (array.has_column_like({"t", "time", "times", "timestamp", "step"})) {
    throw InputError(
        {file}, "this looks like a list of events, but its columns are not known by these names",
        "Name them in 'event_columns', such as [t, neuron]. For an array by step, remove the "
        "column of times.");
  }
  const std::optional<RasterLayout> layout = find_raster_layout(array, input, order);
  if (!layout) {
    throw InputError({file},
                     fmt::format("the array is {}, but the network's input is {}",
                                 describe_shape(array.shape()), describe_shape(input)),
                     advise_on_order(array, input, order));
  }
  const std::int64_t size = size_of(input);
  const bool has_steps_first = order.axes == Axes::steps_first;
  const std::int64_t sample_stride = has_steps_first ? size : size * layout->steps;
  const std::int64_t input_stride = order.axes == Axes::steps_last ? layout->steps : 1;
  const std::int64_t step_stride =
      order.axes == Axes::steps_last ? 1 : size * (has_steps_first ? layout->samples : 1);
  const auto place_of = [&](std::int64_t neuron) {
    if (!layout->is_reversed) {
      return neuron;
    }
    const Coord at = Shape{input[0], input[1], input[2]}.coord(neuron);
    return (at.column * input[1] + at.row) * input[0] + at.channel;
  };
  Recordings recordings{.steps = layout->steps, .array_axes = layout->leading_axes};
  if (order.axes == Axes::samples_only) {
    recordings.notes = array.notes();
  }
  recordings.may_have_steps_last =
      order.often_has_steps_last && order.axes == Axes::samples_first && size > 1 &&
      find_raster_layout(array, input, {Axes::steps_last, order.may_be_reversed});
  for (std::int64_t sample = 0; sample < layout->samples; ++sample) {
    std::vector<InputEvent>& events = recordings.samples.emplace_back();
    for (std::int64_t i = 0; i < layout->steps * size; ++i) {
      const double value = array[sample * sample_stride + i / size * step_stride +
                                 place_of(i % size) * input_stride];
      if (value != 0) {
        events.push_back({static_cast<std::uint32_t>(i / size),
                          static_cast<std::uint32_t>(i % size), to_event_value(value)});
      }
    }
  }
  return recordings;
}

}  // namespace spikeloom::events
