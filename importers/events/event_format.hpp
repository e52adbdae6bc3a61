#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_stream.hpp"
#include "importers/events/events.hpp"

namespace spikeloom {

/// What made a file's events.
struct Sensor {
  enum class Layout : std::uint8_t {
    pixels,    ///< By x and y.
    row,       ///< By x alone, as the channels of a cochlea.
    numbered,  ///< x is the number of an input, whatever the input's shape.
  };

  Layout layout = Layout::pixels;
  bool has_polarity = true;
  /// 0 if the file does not say.
  std::int64_t width = 0;
  std::int64_t height = 0;
};

struct SensorEvent {
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  std::uint32_t polarity = 0;
  float value = 1;
};

/// Takes a file's events as they are decoded, and counts them into the network's frames.
class EventSink {
 public:
  virtual ~EventSink() = default;

  virtual const EventSettings& settings() const = 0;
  /// The shape that the events go to.
  virtual const std::vector<std::int64_t>& input() const = 0;
  /// Says that the format obeys one of the settings that only some do. The others are warned of.
  virtual void note_key_used(std::string_view key) = 0;
  virtual void warn(std::string_view message) = 0;
  /// Which of a file's streams to read: the only one, or the one that `event_stream` names.
  virtual std::size_t choose_stream(const std::vector<std::string>& names) = 0;

  /// Call this before the first event. Without it, the sensor is a camera of unknown size.
  virtual void set_sensor(const Sensor& sensor) = 0;

  /// For a file of one sample, whose clock counts microseconds and has no meaningful zero.
  virtual void add_from_camera(std::int64_t time, const SensorEvent& event) = 0;

  /// How many of a file's samples to read.
  virtual std::int64_t samples_wanted(std::int64_t in_file) = 0;
  /// The events that follow belong to this sample of the file. At first that is sample 0.
  virtual void select_sample(std::int64_t sample) = 0;
  /// One for each sample, in their order, or none.
  virtual void add_label(std::int64_t label) = 0;
  /// Refuses a step that is no whole number from 0.
  virtual void add(double step, const SensorEvent& event) = 0;
  /// Samples last until their last event, or for so many steps if that is longer.
  virtual void last_at_least(double steps) = 0;
  /// Samples last for so many steps, whatever comes later.
  virtual void last_exactly(double steps) = 0;
};

/// A file format for events. Register one with `Registration<EventFormat, YourFormat>`.
class EventFormat {
 public:
  static constexpr std::string_view category = "event format";

  virtual ~EventFormat() = default;

  /// Judged by content, at which it may only peek. At most one format may say yes.
  virtual bool recognises(InputStream& stream) const = 0;
  /// Such as ".raw", in lower case. They pick a folder's files.
  virtual std::vector<std::string_view> extensions() const = 0;
  /// For a format without a signature. It then gets files of its extensions that no other
  /// recognises.
  virtual bool is_told_by_extension() const { return false; }
  virtual void read(InputStream& stream, EventSink& sink) const = 0;
};

}  // namespace spikeloom
