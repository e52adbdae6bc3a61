#pragma once

#include "importers/events/detail/hdf5_source.hpp"
#include "importers/events/event_format.hpp"

namespace spikeloom::events {

/// One way to keep events in an HDF5 file. They register themselves, as formats do.
class Hdf5Layout {
 public:
  static constexpr std::string_view category = "layout of events in HDF5";

  virtual ~Hdf5Layout() = default;

  virtual bool recognises(const Hdf5Source& source) const = 0;
  virtual void read(const Hdf5Source& source, EventSink& sink) const = 0;
};

/// An event of a numbered neuron, as the dataset at `path` gives it. Throws InputError unless
/// `neuron` is a whole number from 0, and `value` is finite.
SensorEvent checked_spike(const Hdf5Source& source, const std::string& path, double neuron,
                          double value);

/// These files' times are in seconds, unless the user says otherwise.
inline double steps_per_file_time(const EventSettings& settings) {
  return settings.time_unit.value_or(1) / settings.frame_s();
}

}  // namespace spikeloom::events
