#include "importers/events/detail/sensor_window.hpp"

#include <fmt/core.h>
#include <algorithm>

#include "base/arithmetic.hpp"
#include "importers/events/detail/fitting_advice.hpp"

namespace spikeloom::events {

bool is_flattened(const Sensor& sensor, const std::vector<std::int64_t>& input) {
  return sensor.layout == Sensor::Layout::pixels && has_one_axis(input);
}

SensorWindow::SensorWindow(const Sensor& sensor, const EventSettings& settings,
                           const std::vector<std::int64_t>& input, const std::string& file)
    : sensor_(sensor),
      settings_(settings),
      input_(input),
      file_(file),
      crop_(settings.crop.value_or(SensorCrop{})),
      pool_x_(static_cast<std::uint32_t>(settings.pool.first)),
      pool_y_(static_cast<std::uint32_t>(settings.pool.second)),
      grid_(find_grid()) {
  check_settings();
}

/// Inputs are by polarity, y and x.
Grid SensorWindow::find_grid() const {
  const std::int64_t size = size_of(input_);
  if (sensor_.layout == Sensor::Layout::numbered || size <= 1) {
    return {.width = size};
  }
  if (is_flattened(sensor_, input_)) {
    return find_flattened_grid();
  }
  const std::int64_t width = input_.back();
  const std::int64_t height =
      sensor_.layout == Sensor::Layout::pixels ? input_[input_.size() - 2] : 1;
  return {size / (height * width), height, width};
}

Grid SensorWindow::find_flattened_grid() const {
  const std::int64_t size = size_of(input_);
  const std::int64_t width =
      divide_up<std::int64_t>(settings_.crop ? crop_.width : sensor_.width, pool_x_);
  const std::int64_t height =
      divide_up<std::int64_t>(settings_.crop ? crop_.height : sensor_.height, pool_y_);
  for (const std::int64_t channels : {1, 2}) {
    if (size_of({channels, height, width}) == size) {
      return {channels, height, width};
    }
  }
  return {.width = size};
}

void SensorWindow::check_settings() const {
  if (!sensor_.has_polarity && grid_.channels > 1) {
    throw InputError({file_},
                     "the events have no polarity, but the network's input has several channels",
                     "Add a column 'p'.");
  }
  if (settings_.polarity == PolarityUse::merge && grid_.channels > 1) {
    throw InputError({file_},
                     fmt::format("'polarity: merge' leaves one channel, but the network's input "
                                 "has {}",
                                 grid_.channels),
                     "Leave 'polarity' out.");
  }
  if (settings_.crop && !crop_.has_rows && sensor_.layout == Sensor::Layout::pixels) {
    throw InputError({file_}, "these events have rows, but 'crop' has only two numbers",
                     "Write it as [x, y, width, height].");
  }
}

bool SensorWindow::leaves_out(const SensorEvent& event) const {
  const PolarityUse unwanted = event.polarity == 0 ? PolarityUse::on : PolarityUse::off;
  if (sensor_.has_polarity && settings_.polarity == unwanted) {
    return true;
  }
  return settings_.crop && (event.x < crop_.x || event.x >= crop_.x + crop_.width ||
                            event.y < crop_.y || event.y >= crop_.y + crop_.height);
}

std::optional<std::uint32_t> SensorWindow::neuron_of(const SensorEvent& event) {
  ++events_;
  seen_.width = std::max(seen_.width, std::int64_t{event.x} + 1);
  seen_.height = std::max(seen_.height, std::int64_t{event.y} + 1);
  if (leaves_out(event)) {
    return std::nullopt;
  }
  const bool has_one_channel = settings_.polarity != PolarityUse::separate && grid_.channels == 1;
  const std::uint32_t channel = has_one_channel ? 0 : event.polarity;
  seen_.channels = std::max(seen_.channels, std::int64_t{channel} + 1);
  const std::uint32_t x = static_cast<std::uint32_t>(event.x - crop_.x) / pool_x_;
  const std::uint32_t y = static_cast<std::uint32_t>(event.y - crop_.y) / pool_y_;
  if (x >= grid_.width) {
    note_misfit(sensor_.layout == Sensor::Layout::numbered ? "neuron" : "x", event.x);
  } else if (y >= grid_.height) {
    note_misfit("y", event.y);
  } else if (channel >= grid_.channels) {
    note_misfit("polarity", event.polarity);
  }
  if (!first_misfit_.empty()) {
    return std::nullopt;
  }
  return static_cast<std::uint32_t>((channel * grid_.height + y) * grid_.width + x);
}

void SensorWindow::note_misfit(const char* axis, std::uint32_t value) {
  if (first_misfit_.empty()) {
    first_misfit_ = fmt::format("event {} has the {} {}", events_, axis, value);
  }
}

std::string SensorWindow::describe_sensor() const {
  const bool is_stated =
      sensor_.width >= seen_.width && std::max<std::int64_t>(sensor_.height, 1) >= seen_.height;
  const char* subject = is_stated ? "the sensor has" : "the events span";
  const std::int64_t width = is_stated ? sensor_.width : seen_.width;
  if (sensor_.layout != Sensor::Layout::pixels) {
    return fmt::format("{} {} channels", subject, width);
  }
  return fmt::format("{} {} x {} pixels (width x height)", subject, width,
                     is_stated ? sensor_.height : seen_.height);
}

void SensorWindow::refuse_misfits() const {
  if (first_misfit_.empty()) {
    return;
  }
  SensorCrop region = crop_;
  if (!settings_.crop) {
    region.width = std::max(sensor_.width, seen_.width);
    region.height = std::max(sensor_.height, seen_.height);
  }
  throw InputError({file_},
                   fmt::format("{}, which does not fit the network's input of {}; {}",
                               first_misfit_, describe_shape(input_), describe_sensor()),
                   advise_on_fit({sensor_, region, seen_.channels, grid_}, settings_, input_));
}

}  // namespace spikeloom::events
