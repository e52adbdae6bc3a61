#include "importers/events/events.hpp"

#include <fmt/core.h>

#include "importers/events/detail/event_counter.hpp"
#include "importers/events/detail/event_table.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom {

namespace {

constexpr std::int64_t widest_sensor = std::int64_t{1} << 30;

Value read_crop(const Node& node, const std::string& name, SensorCrop& crop) {
  const std::size_t count = node.children.size();
  if (node.kind != Node::Kind::list || (count != 2 && count != 4)) {
    throw InputError(node.where, fmt::format("'{}' needs four numbers, or two", name),
                     "Write it as [x, y, width, height], or for audio as [first, count].");
  }
  std::vector<std::int64_t> numbers;
  for (const Node& number : node.children) {
    const bool is_extent = numbers.size() >= count / 2;
    numbers.push_back(read_integer(number, name, {is_extent ? 1 : 0, widest_sensor}));
  }
  crop = count == 4 ? SensorCrop{numbers[0], numbers[1], numbers[2], numbers[3]}
                    : SensorCrop{.x = numbers[0], .width = numbers[1], .has_rows = false};
  return numbers;
}

}  // namespace

void EventSettings::declare(Schema& schema) {
  schema.quantity({"frame_time", "", "The span of events that makes one step; 1 ms if unset"},
                  frame_time, Dimension::time, {1e-12, 1e6});
  schema.quantity(
      {"time_unit", "", "Of the events' times; 1 us for a camera's and 1 s in HDF5, if unset"},
      time_unit, Dimension::time, {1e-15, 1e6});
  schema.names({"event_columns", "",
                "The columns of a list of events without a header, such as [t, x, y, p]"},
               columns);
  schema.custom({"crop", "", "The part of the sensor whose events are kept; all of it if unset"},
                "[x, y, width, height], or for a row of channels [first, count]",
                [this](const Node& node, const std::string& name) {
                  return read_crop(node, name, crop.emplace());
                });
  schema.integer_pair(
      {"pool", "", "Blocks of so many pixels, across and down, share one input; 1 if unset"}, pool,
      {1, widest_sensor});
  schema.choice(
      {"polarity", "", "The polarities have a channel each (if unset), share one, or one is kept"},
      polarity, {"separate", "merge", "on", "off"});
  schema.text({"event_stream", "",
               "In a file with several: an AEDAT stream's number, or NIR data's NODE.OBSERVABLE"},
              stream);
  schema.choice({"address_layout", "", "Of AEDAT 2; if unset, that of the chip that it names"},
                {"dvs128", "davis"},
                [this](std::size_t index) { address_layout = static_cast<AddressLayout>(index); });
}

void EventSettings::reject_times(const std::string& file) const {
  if (frame_time || time_unit) {
    throw InputError({file},
                     "this input is by step, so 'frame_time' and 'time_unit' would have no effect",
                     "Leave them out.");
  }
}

bool is_event_list(const Array& table, const EventSettings& settings) {
  return !settings.columns.empty() || events::names_events(table);
}

std::vector<std::vector<InputEvent>> read_event_list(Array table, const EventSettings& settings,
                                                     const std::vector<std::int64_t>& input,
                                                     const std::string& file) {
  events::Reading reading{input, settings};
  events::EventCounter counter(reading, file, events::most_samples_in_file);
  events::count_table(std::move(table), file, counter);
  return counter.finish().samples;
}

}  // namespace spikeloom
