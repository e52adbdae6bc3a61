// What nir.write_data writes: groups nodes/NODE/observables/NAME, each of which holds either
// `data` by sample, step and neuron, or `idx`, `time` and perhaps `value` by sample and event.

#include <fmt/core.h>
#include <algorithm>

#include "base/registry.hpp"
#include "importers/events/detail/hdf5_layout.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {
namespace {

struct Observable {
  std::string name;  ///< Such as "input.spikes".
  std::string group;
  bool is_gridded = false;
};

std::vector<Observable> list_observables(const Hdf5Source& source) {
  std::vector<Observable> observables;
  for (const auto& [path, shape] : source.shapes()) {
    const std::vector<std::string_view> parts = split(path, '/');
    if (parts.size() < 5 || parts.front() != "nodes" || parts[parts.size() - 3] != "observables" ||
        (parts.back() != "data" && parts.back() != "idx")) {
      continue;
    }
    std::vector<std::string> names;
    for (std::size_t i = 1; i < parts.size(); i += 2) {
      names.emplace_back(parts[i]);
    }
    observables.push_back(
        {join(names, "."), path.substr(0, path.rfind('/')), parts.back() == "data"});
  }
  return observables;
}

std::int64_t neurons_of(const Observable& observable, const Hdf5Source& source) {
  if (observable.is_gridded) {
    return source.shape(observable.group + "/data").back();
  }
  const double neurons = source.positive_attribute(observable.group, "n_neurons");
  return static_cast<std::int64_t>(std::min(neurons, static_cast<double>(most_coordinates)));
}

/// Without `event_stream`, those of the input's size are preferred, and then those of a node
/// "input".
Observable choose_observable(const Hdf5Source& source, EventSink& sink) {
  std::vector<Observable> observables = list_observables(source);
  const auto prefer = [&](const auto& is_likely) {
    if (sink.settings().stream.empty() && std::ranges::any_of(observables, is_likely)) {
      std::erase_if(observables, std::not_fn(is_likely));
    }
  };
  prefer([&](const Observable& each) { return neurons_of(each, source) == size_of(sink.input()); });
  prefer([](const Observable& each) { return each.name.starts_with("input."); });
  std::vector<std::string> names(observables.size());
  std::ranges::transform(observables, names.begin(), &Observable::name);
  return observables[sink.choose_stream(names)];
}

/// The steps that a span of time needs. Rounding must not add one.
double steps_to_cover(double steps) {
  return std::ceil(steps * (1 - 1e-12));
}

/// Each row is a step, unless the user asks for frames of a time.
void read_gridded_data(const Hdf5Source& source, const std::string& group, EventSink& sink) {
  constexpr std::int64_t numbers_at_once = 1 << 18;
  const std::string path = group + "/data";
  const Hdf5Source::Shape& shape = source.shape(path);
  if (shape.size() != 3 || shape[2] == 0) {
    source.reject(path, "should be by sample, step and neuron");
  }
  double steps_per_row = 1;
  if (sink.settings().frame_time || sink.settings().time_unit) {
    steps_per_row = source.positive_attribute(group, "dt") * steps_per_file_time(sink.settings());
  }
  sink.last_at_least(steps_to_cover(static_cast<double>(shape[1]) * steps_per_row));
  const Hdf5Source::Rows data(source, path);
  const std::int64_t samples = sink.samples_wanted(shape[0]);
  const std::int64_t rows_at_once = 1 + numbers_at_once / shape[2];
  for (std::int64_t sample = 0; sample < samples; ++sample) {
    sink.select_sample(sample);
    for (std::int64_t first = 0; first < shape[1]; first += rows_at_once) {
      const auto values = data.read_part(sample, first, std::min(rows_at_once, shape[1] - first));
      for (std::int64_t i = 0; i < std::ssize(values); ++i) {
        if (values[i] != 0) {
          const std::int64_t row = first + i / shape[2];
          sink.add(step_within(static_cast<double>(row) * steps_per_row),
                   checked_spike(source, path, static_cast<double>(i % shape[2]), values[i]));
        }
      }
    }
  }
}

/// A sample with fewer events than the longest is filled up with the neuron -1.
void read_event_data(const Hdf5Source& source, const std::string& group, EventSink& sink) {
  constexpr std::int64_t events_at_once = 1 << 16;
  const Hdf5Source::Shape& shape = source.shape(group + "/idx");
  const bool has_values = source.shapes().contains(group + "/value");
  if (shape.size() != 2 || source.shape(group + "/time") != shape ||
      (has_values && source.shape(group + "/value") != shape)) {
    source.reject(group, "should have its lists by sample and event, all of one shape");
  }
  const double steps_per_time = steps_per_file_time(sink.settings());
  sink.last_at_least(steps_to_cover(source.positive_attribute(group, "t_max") * steps_per_time));
  const Hdf5Source::Rows all_neurons(source, group + "/idx");
  const Hdf5Source::Rows all_times(source, group + "/time");
  std::optional<Hdf5Source::Rows> all_values;
  if (has_values) {
    all_values.emplace(source, group + "/value");
  }
  const std::int64_t samples = sink.samples_wanted(shape[0]);
  for (std::int64_t sample = 0; sample < samples; ++sample) {
    sink.select_sample(sample);
    for (std::int64_t first = 0; first < shape[1]; first += events_at_once) {
      const std::int64_t count = std::min(events_at_once, shape[1] - first);
      const std::vector<double> neurons = all_neurons.read_part(sample, first, count);
      const std::vector<double> times = all_times.read_part(sample, first, count);
      const std::vector<double> values =
          all_values ? all_values->read_part(sample, first, count) : std::vector<double>(count, 1);
      for (std::int64_t i = 0; i < count; ++i) {
        if (neurons[i] != -1) {
          sink.add(step_within(times[i] * steps_per_time),
                   checked_spike(source, group, neurons[i], values[i]));
        }
      }
    }
  }
}

class NirDataLayout : public Hdf5Layout {
 public:
  bool recognises(const Hdf5Source& source) const override {
    return !list_observables(source).empty();
  }

  void read(const Hdf5Source& source, EventSink& sink) const override {
    const Observable observable = choose_observable(source, sink);
    const std::int64_t neurons = neurons_of(observable, source);
    if (const EventSettings& settings = sink.settings();
        neurons != size_of(sink.input()) && !settings.crop && settings.pool.first == 1) {
      sink.warn(fmt::format("{} is of {} neurons, but the network's input is {}.",
                            quote(observable.name), neurons, describe_shape(sink.input())));
    }
    sink.set_sensor({.layout = Sensor::Layout::numbered, .has_polarity = false, .width = neurons});
    if (observable.is_gridded) {
      read_gridded_data(source, observable.group, sink);
    } else {
      read_event_data(source, observable.group, sink);
    }
  }
};

const Registration<Hdf5Layout, NirDataLayout> nir_data_registration(
    "nir", "NIR's event data and time-gridded data");

}  // namespace
}  // namespace spikeloom::events
