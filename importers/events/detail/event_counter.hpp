#pragma once

#include <optional>
#include <set>
#include <string>
#include <vector>

#include "importers/events/detail/frame_counts.hpp"
#include "importers/events/detail/sensor_window.hpp"
#include "importers/events/event_format.hpp"
#include "importers/events/recordings.hpp"

namespace spikeloom::events {

/// What the files of one input share.
struct Reading {
  const std::vector<std::int64_t>& input;
  const EventSettings& settings;
  std::set<std::string, std::less<>> used_keys{};
  std::vector<std::string> warnings{};
};

/// Counts the events of one file.
class EventCounter final : public EventSink {
 public:
  EventCounter(Reading& reading, const std::string& file, std::int64_t most_samples);

  const EventSettings& settings() const override { return reading_.settings; }
  const std::vector<std::int64_t>& input() const override { return reading_.input; }
  void note_key_used(std::string_view key) override { reading_.used_keys.emplace(key); }
  void warn(std::string_view message) override;
  std::size_t choose_stream(const std::vector<std::string>& names) override;
  void set_sensor(const Sensor& sensor) override;
  void add_from_camera(std::int64_t time, const SensorEvent& event) override;
  std::int64_t samples_wanted(std::int64_t in_file) override;
  void select_sample(std::int64_t sample) override;
  void add_label(std::int64_t label) override { made_.labels.push_back(label); }
  void add(double step, const SensorEvent& event) override;
  void last_at_least(double steps) override;
  void last_exactly(double steps) override;

  /// Throws InputError if the events do not fit the input.
  Recordings finish();

 private:
  /// A camera's clock, from the earliest of its first events.
  struct CameraClock {
    std::vector<std::pair<std::int64_t, SensorEvent>> first_events;
    std::optional<std::int64_t> zero;
    double steps_per_tick = 0;
    double latest = 0;
    double largest_setback = 0;
  };

  void start_clock();
  void add_by_clock(std::int64_t time, const SensorEvent& event);
  [[noreturn]] void refuse_step(double step) const;

  Reading& reading_;
  const std::string& file_;
  std::int64_t most_samples_;
  std::optional<SensorWindow> window_;
  FrameCounts counts_;
  CameraClock clock_;
  Recordings made_{.steps = 1};
  std::optional<Step> exact_steps_;
  std::uint64_t events_ = 0;
  std::uint64_t counted_ = 0;
};

}  // namespace spikeloom::events
