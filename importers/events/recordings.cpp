#include "importers/events/recordings.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <filesystem>
#include "base/text.hpp"
#include "importers/events/detail/raster.hpp"
#include "importers/folder.hpp"

namespace spikeloom {

namespace {

/// Three saccades of 100 ms. The last events of a recording come a little later.
constexpr double nmnist_seconds = 0.3;

void sort_and_merge(std::vector<InputEvent>& events) {
  const auto place = [](const InputEvent& event) {
    return std::uint64_t{event.step} << 32 | event.neuron;
  };
  std::ranges::sort(events, {}, place);
  std::vector<InputEvent> merged;
  for (const InputEvent& event : events) {
    if (!merged.empty() && place(merged.back()) == place(event)) {
      merged.back().value += event.value;
    } else {
      merged.push_back(event);
    }
  }
  events = std::move(merged);
}

Array read_raster_or_events(const FileName& file, const std::vector<std::int64_t>& input,
                            const EventSettings& settings, InputFiles& files) {
  const auto fits = [&](const Array& array) {
    if (!settings.columns.empty()) {
      return array.shape().size() == 2 && array.shape().back() == std::ssize(settings.columns);
    }
    return is_event_list(array, settings) || find_raster_layout(array, input, settings.order);
  };
  return load_array(file, {.fits = fits, .may_drop_ids = settings.columns.empty()}, files);
}

void add_file(const FileName& file, const std::vector<std::int64_t>& input,
              const EventSettings& settings, InputFiles& files, Recordings& recordings) {
  const std::string name = lower_case(file.path);
  const bool is_nmnist =
      name.ends_with(".bin") || name.ends_with(".bs2") || name.ends_with(".bin.gz");
  Array array = is_nmnist ? read_nmnist(files.read_bytes(file), file.path)
                          : read_raster_or_events(file, input, settings, files);
  if (!is_event_list(array, settings)) {
    settings.reject_times(file.path);
    if (array.has_column_like({"t", "time", "times", "timestamp", "step"})) {
      throw InputError(
          {file.path},
          "this looks like a list of events, but its columns are not known by these names",
          "Name them in 'event_columns', such as [t, neuron]. For an array by step, remove the "
          "column of times.");
    }
    add_raster(array, input, settings.order, file.path, recordings);
    return;
  }
  for (std::vector<InputEvent>& events :
       read_event_list(std::move(array), settings, input, file.path)) {
    sort_and_merge(events);
    const Step steps = events.empty() ? 1 : events.back().step + 1;
    const double usual = std::clamp(nmnist_seconds / settings.frame_s(), 1.0, 1e9);
    recordings.steps = std::max<Step>(recordings.steps, is_nmnist ? std::llround(usual) : steps);
    recordings.samples.push_back(std::move(events));
  }
}

struct ListedFile {
  FileName file;
  std::optional<std::int64_t> label;
};

/// A folder's own files, or else those of its subfolders 0, 1, 2 and so on, in turns.
std::vector<ListedFile> list_recordings(const FileName& folder) {
  std::vector<FileName> own = list_files(folder, {".bin", ".bs2", ".npy", ".npz"});
  own = own.empty() ? list_files(folder, {".csv"}) : own;
  std::vector<std::pair<std::size_t, ListedFile>> turns;
  for (const FileName& subfolder : list_files(folder, {})) {
    if (const auto label = parse_integer(std::filesystem::path(subfolder.path).filename().string());
        label && *label >= 0) {
      std::size_t turn = 0;
      for (FileName& file : list_files(subfolder, {".bin", ".bs2", ".npy", ".npz", ".csv"})) {
        turns.emplace_back(turn++, ListedFile{std::move(file), label});
      }
    }
  }
  for (std::size_t i = 0; i < own.size() && (turns.empty() || !turns.front().second.label); ++i) {
    turns.emplace_back(i, ListedFile{own[i]});
  }
  if (turns.empty()) {
    throw InputError(
        folder.named_at,
        fmt::format("the folder '{}' has no .bin, .npy, .npz or .csv files", folder.path),
        "Name the folder that holds the recordings, or their classes as 0, 1, 2 and so on.");
  }
  std::ranges::stable_sort(turns, {}, &std::pair<std::size_t, ListedFile>::first);
  std::vector<ListedFile> listed(turns.size());
  std::ranges::transform(turns, listed.begin(), &std::pair<std::size_t, ListedFile>::second);
  return listed;
}

}  // namespace

Recordings read_recordings(const FileName& source, const std::vector<std::int64_t>& input,
                           const EventSettings& settings, std::int64_t most, InputFiles& files) {
  Recordings recordings;
  if (std::error_code unreadable; !std::filesystem::is_directory(source.path, unreadable)) {
    add_file(source, input, settings, files, recordings);
    if (recordings.samples.size() == 1) {
      recordings.file_names = {std::filesystem::path(source.path).filename()};
    }
    return recordings;
  }
  for (const auto& [file, label] : list_recordings(source)) {
    if (std::ssize(recordings.samples) >= most) {
      recordings.is_whole = false;
      break;
    }
    add_file(file, input, settings, files, recordings);
    recordings.file_names.resize(recordings.samples.size(),
                                 std::filesystem::path(file.path).filename());
    recordings.labels.resize(label ? recordings.samples.size() : 0, label.value_or(0));
  }
  return recordings;
}

std::vector<std::string> Recordings::warn_of_late_events(Step end) const {
  std::uint64_t all = 0;
  std::uint64_t late = 0;
  for (const std::vector<InputEvent>& sample : samples) {
    all += sample.size();
    late +=
        std::ranges::count_if(sample, [end](const InputEvent& event) { return event.step >= end; });
  }
  if (10 * late <= all) {
    return {};
  }
  return {fmt::format("{} of {} input events come after the last step, {}, and are left out.",
                      with_commas(late), with_commas(all), end - 1)};
}

InputCoding::InputCoding(const Recordings& recordings, double resolution, const Location& where) {
  // A whole spike counts as the largest, unless the unit is too fine to reach 1.
  double largest = resolution > 0x1p-30 ? 1 : resolution;
  for (const std::vector<InputEvent>& sample : recordings.samples) {
    for (const InputEvent& event : sample) {
      largest = std::max<double>(largest, std::abs(event.value));
      is_graded_ |= event.value != 1;
      unit_ = event.value == std::floor(event.value) ? unit_ : resolution;
    }
  }
  if (!(largest / unit_ < 0x1p30)) {
    throw InputError(
        where, fmt::format("an input of {} is too large to send in steps of {}", largest, unit_),
        "Scale the input down.");
  }
  peak_ = std::llround(std::ceil(largest / unit_));
}

Population InputCoding::make_stimulus(std::string name, Shape shape) const {
  return {.name = std::move(name), .shape = shape, .graded = is_graded_, .peak = peak_};
}

std::vector<Spike> InputCoding::encode(std::span<const InputEvent> events, Shape shape) const {
  std::vector<Spike> spikes;
  for (const InputEvent& event : events) {
    if (const std::int32_t value = spike_value(event.value / unit_); value != 0) {
      spikes.push_back({shape.coord(event.neuron), value});
    }
  }
  return spikes;
}

std::span<const InputEvent> events_in(std::span<const InputEvent> sample, Step step) {
  return std::ranges::equal_range(sample, step, {},
                                  [](const InputEvent& event) { return Step{event.step}; });
}

}  // namespace spikeloom
