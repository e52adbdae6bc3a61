#include "importers/events/recordings.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <filesystem>
#include <iterator>
#include "base/registry.hpp"
#include "base/settings/detail/idle_keys.hpp"
#include "base/text.hpp"
#include "importers/arrays/label_column.hpp"
#include "importers/events/detail/event_counter.hpp"
#include "importers/events/detail/event_table.hpp"
#include "importers/events/detail/raster.hpp"
#include "importers/events/detail/recording_folder.hpp"

namespace spikeloom {

namespace {

Array read_raster_or_events(InputStream& stream, events::Reading& reading) {
  const EventSettings& settings = reading.settings;
  const auto fits = [&](const Array& array) {
    if (!settings.columns.empty()) {
      return array.shape().size() == 2 && array.shape().back() == std::ssize(settings.columns);
    }
    if (is_event_list(array, settings)) {
      return true;
    }
    const std::optional<std::int64_t> labels = find_label_column(array);
    return events::find_raster_layout(
               labels ? without_column(array, *labels, stream.path()) : array, reading.input,
               settings.order)
        .has_value();
  };
  return read_array_for({.fits = fits,
                         .rows_are_samples = settings.order.axes == ArrayOrder::Axes::samples_only,
                         .may_drop_ids = settings.columns.empty()},
                        stream.take_rest(), stream.path());
}

Recordings read_labelled_raster(const Array& array, const events::Reading& reading,
                                const std::string& file) {
  const ArrayOrder order = reading.settings.order;
  const std::optional<std::int64_t> labels = find_label_column(array);
  if (!labels) {
    return events::read_raster(array, reading.input, order, file);
  }
  if (order.axes != ArrayOrder::Axes::samples_only) {
    throw InputError({file},
                     "each row has a label, as a sample does, but the rows are read as steps",
                     order.has_keys ? "Set workload.hold to the steps for which a sample lasts."
                                    : "Remove the column 'label'.");
  }
  Recordings recordings =
      events::read_raster(without_column(array, *labels, file), reading.input, order, file);
  recordings.labels = labels_in(array, *labels, file);
  return recordings;
}

/// Null for an array or a table, which is read whole.
std::unique_ptr<EventFormat> find_event_format(InputStream& stream) {
  std::unique_ptr<EventFormat> by_extension;
  for (const auto& [name, entry] : Registry<EventFormat>::entries()) {
    std::unique_ptr<EventFormat> format = entry.make();
    if (format->recognises(stream)) {
      return format;
    }
    if (format->is_told_by_extension() &&
        events::has_extension(stream.path(), format->extensions())) {
      by_extension = std::move(format);
    }
  }
  return by_extension;
}

Recordings read_recording_stream(InputStream& stream, events::Reading& reading, std::int64_t most,
                                 InputFiles& files) {
  events::EventCounter counter(reading, stream.path(), most);
  if (const std::unique_ptr<EventFormat> format = find_event_format(stream)) {
    format->read(stream, counter);
    return counter.finish();
  }
  Array array = read_raster_or_events(stream, reading);
  files.add_warnings(array.notes().warnings);
  if (is_event_list(array, reading.settings)) {
    events::count_table(std::move(array), stream.path(), counter);
    return counter.finish();
  }
  reading.settings.reject_times(stream.path());
  return read_labelled_raster(array, reading, stream.path());
}

Recordings read_recording_file(const FileName& file, events::Reading& reading, std::int64_t most,
                               InputFiles& files) {
  InputStream stream(file);
  Recordings recordings = read_recording_stream(stream, reading, most, files);
  files.note_stream(stream);
  return recordings;
}

Recordings read_recording_folder(const FileName& folder, events::Reading& reading,
                                 std::int64_t most, InputFiles& files) {
  Recordings all;
  for (const auto& [file, label] : events::list_recordings(folder)) {
    if (std::ssize(all.samples) >= most) {
      all.is_whole = false;
      break;
    }
    Recordings part = read_recording_file(file, reading, most - std::ssize(all.samples), files);
    if (label) {
      part.labels.assign(part.samples.size(), *label);
    }
    std::ranges::move(part.samples, std::back_inserter(all.samples));
    std::ranges::copy(part.labels, std::back_inserter(all.labels));
    all.file_names.resize(all.samples.size(), std::filesystem::path(file.path).filename());
    all.steps = std::max(all.steps, part.steps);
    all.array_axes = std::max(all.array_axes, part.array_axes);
    all.may_have_steps_last = part.may_have_steps_last;
    all.is_whole = part.is_whole;
  }
  if (!all.labels.empty() && all.labels.size() != all.samples.size()) {
    reading.warnings.push_back(
        fmt::format("{}: only some of the files have labels, so none are used.", folder.path));
    all.labels.clear();
  }
  return all;
}

/// A folder may have thousands of files with the same fault.
std::vector<std::string> first_few_warnings(std::vector<std::string> warnings) {
  constexpr std::size_t most_shown = 5;
  if (const std::size_t all = warnings.size(); all > most_shown + 1) {
    warnings.resize(most_shown);
    warnings.push_back(fmt::format("There are {} more warnings about the recordings.",
                                   with_commas(all - most_shown)));
  }
  return warnings;
}

std::vector<std::string> warn_of_idle_event_keys(const events::Reading& reading,
                                                 const std::string& path) {
  const EventSettings& settings = reading.settings;
  const std::vector<std::pair<const char*, bool>> keys{
      {"event_columns", !settings.columns.empty()},
      {"crop", settings.crop.has_value()},
      {"pool", settings.pool != EventSettings().pool},
      {"polarity", settings.polarity != PolarityUse::separate},
      {"event_stream", !settings.stream.empty()},
      {"address_layout", settings.address_layout.has_value()}};
  IdleKeys idle;
  for (const auto& [key, is_set] : keys) {
    if (is_set && !reading.used_keys.contains(key)) {
      idle["input of another kind than that in " + path].emplace_back(key);
    }
  }
  return describe_idle_keys(idle);
}

}  // namespace

Recordings read_recordings(const FileName& source, const std::vector<std::int64_t>& input,
                           const EventSettings& settings, std::int64_t most, InputFiles& files) {
  events::Reading reading{input, settings};
  std::error_code unreadable;
  const bool is_folder = std::filesystem::is_directory(source.path, unreadable);
  Recordings recordings = is_folder ? read_recording_folder(source, reading, most, files)
                                    : read_recording_file(source, reading, most, files);
  if (!is_folder && recordings.is_whole && recordings.samples.size() == 1) {
    recordings.file_names = {std::filesystem::path(source.path).filename()};
  }
  files.add_warnings(first_few_warnings(reading.warnings));
  files.add_warnings(warn_of_idle_event_keys(reading, source.path));
  return recordings;
}

std::vector<std::string> Recordings::warn_of_late_events(Step end) const {
  std::uint64_t all = 0;
  std::uint64_t late = 0;
  for (const std::vector<InputEvent>& sample : samples) {
    for (const InputEvent& event : sample) {
      // In a recording, each value is a count of events.
      const double count = array_axes == 0 ? std::clamp<double>(event.value, 1, 1e9) : 1;
      all += static_cast<std::uint64_t>(count);
      late += event.step >= end ? static_cast<std::uint64_t>(count) : 0;
    }
  }
  if (10 * late <= all) {
    return {};
  }
  return {fmt::format("{} of {} input events come after the last step, {}, and are left out.",
                      with_commas(late), with_commas(all), end - 1)};
}

std::span<const InputEvent> events_in(std::span<const InputEvent> sample, Step step) {
  return std::ranges::equal_range(sample, step, {},
                                  [](const InputEvent& event) { return Step{event.step}; });
}

}  // namespace spikeloom
