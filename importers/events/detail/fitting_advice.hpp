#pragma once

#include <string>
#include <vector>

#include "importers/events/detail/sensor_window.hpp"

namespace spikeloom::events {

/// Events that are too wide, too high or of too many polarities for an input.
struct Misfit {
  Sensor sensor;
  SensorCrop region;  ///< The user's crop, or else all of the sensor.
  std::int64_t polarities = 1;
  Grid grid;
};

/// Names values of `crop`, `pool` and `polarity` with which the events fit.
std::string advise_on_fit(const Misfit& misfit, const EventSettings& settings,
                          const std::vector<std::int64_t>& input);

}  // namespace spikeloom::events
