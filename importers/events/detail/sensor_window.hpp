#pragma once

#include <optional>
#include <string>
#include <vector>

#include "importers/events/event_format.hpp"

namespace spikeloom::events {

/// The network's input as events see it.
struct Grid {
  std::int64_t channels = 1;
  std::int64_t height = 1;
  std::int64_t width = 1;
};

inline bool has_one_axis(const std::vector<std::int64_t>& input) {
  return input.empty() || input.back() == size_of(input);
}

/// Whether a camera's events go to an input of one axis, which does not say how long a row is.
bool is_flattened(const Sensor& sensor, const std::vector<std::int64_t>& input);

/// Crops and pools a sensor's events, and finds the input that each goes to.
class SensorWindow {
 public:
  /// Throws InputError if the settings do not suit this sensor and input.
  SensorWindow(const Sensor& sensor, const EventSettings& settings,
               const std::vector<std::int64_t>& input, const std::string& file);

  /// Nothing for an event that the settings leave out, and from the first that does not fit on.
  std::optional<std::uint32_t> neuron_of(const SensorEvent& event);
  /// Throws InputError, with the settings that would help, if an event did not fit.
  void refuse_misfits() const;

 private:
  Grid find_grid() const;
  Grid find_flattened_grid() const;
  void check_settings() const;
  bool leaves_out(const SensorEvent& event) const;
  void note_misfit(const char* axis, std::uint32_t value);
  std::string describe_sensor() const;

  Sensor sensor_;
  const EventSettings& settings_;
  const std::vector<std::int64_t>& input_;
  const std::string& file_;
  SensorCrop crop_;
  std::uint32_t pool_x_;
  std::uint32_t pool_y_;
  Grid grid_;
  std::uint64_t events_ = 0;
  /// How far the events have reached.
  Grid seen_;
  std::string first_misfit_;
};

}  // namespace spikeloom::events
