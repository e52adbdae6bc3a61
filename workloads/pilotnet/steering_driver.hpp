#pragma once

#include <memory>
#include <optional>

#include "network/driver.hpp"
#include "workloads/pilotnet/frames.hpp"

namespace spikeloom::pilotnet {

enum class Neuron : std::uint8_t { quantised, sigma_delta };

/// How frames become spikes, and spikes an angle. Frame t enters in step t.
struct Course {
  Video video;
  PopulationId stimulus;
  Shape shape;
  Neuron neuron{};
  double input_step = 0;
  /// The angle that an output spike of value 1 adds.
  double radians_per_unit = 0;
  /// From a frame to its answer.
  Step lag = 0;
  Step steps = 0;
  std::optional<double> frame_rate;
};

std::unique_ptr<Driver> make_steering_driver(std::shared_ptr<const Course> course);

}  // namespace spikeloom::pilotnet
