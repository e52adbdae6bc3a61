// The Heidelberg data sets SHD and SSC (Cramer et al. 2020): for each sample a list of times in
// seconds, a list of units, and a label.

#include <fmt/core.h>

#include "base/registry.hpp"
#include "importers/events/detail/hdf5_layout.hpp"
#include "importers/events/detail/numbers.hpp"

namespace spikeloom::events {
namespace {

class HeidelbergLayout : public Hdf5Layout {
 public:
  bool recognises(const Hdf5Source& source) const override {
    return source.shapes().contains(times_path);
  }

  void read(const Hdf5Source& source, EventSink& sink) const override {
    const Hdf5Source::Rows all_times(source, times_path);
    const Hdf5Source::Rows all_units(source, units_path);
    if (source.shape(units_path) != source.shape(times_path)) {
      source.reject(units_path, "should have the shape of 'spikes/times'");
    }
    sink.set_sensor({.layout = Sensor::Layout::numbered, .has_polarity = false});
    const double steps_per_time = steps_per_file_time(sink.settings());
    const std::int64_t samples = sink.samples_wanted(source.shape(times_path).front());
    for (std::int64_t sample = 0; sample < samples; ++sample) {
      sink.select_sample(sample);
      const std::vector<double> times = all_times.read(sample);
      const std::vector<double> units = all_units.read(sample);
      if (units.size() != times.size()) {
        source.reject(units_path, fmt::format("has {} units for the {} times of sample {}",
                                              units.size(), times.size(), sample));
      }
      for (std::size_t i = 0; i < times.size(); ++i) {
        sink.add(step_within(times[i] * steps_per_time),
                 checked_spike(source, units_path, units[i], 1));
      }
    }
    if (source.shapes().contains(labels_path)) {
      read_labels(source, samples, sink);
    }
  }

 private:
  static void read_labels(const Hdf5Source& source, std::int64_t samples, EventSink& sink) {
    const Hdf5Source::Rows labels(source, labels_path);
    if (source.shape(labels_path).front() != source.shape(times_path).front()) {
      source.reject(labels_path, "should have one label for each sample");
    }
    for (std::int64_t sample = 0; sample < samples; ++sample) {
      const std::vector<double> label = labels.read(sample);
      if (label.size() != 1 || !is_whole_below(label.front(), most_coordinates)) {
        source.reject(labels_path, fmt::format("has no whole number from 0 for sample {}", sample));
      }
      sink.add_label(static_cast<std::int64_t>(label.front()));
    }
  }

  static inline const std::string times_path = "spikes/times";
  static inline const std::string units_path = "spikes/units";
  static inline const std::string labels_path = "labels";
};

const Registration<Hdf5Layout, HeidelbergLayout> heidelberg_registration("heidelberg",
                                                                         "SHD and SSC");

}  // namespace
}  // namespace spikeloom::events
