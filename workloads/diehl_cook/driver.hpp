#pragma once

#include <memory>

#include "network/driver.hpp"
#include "workloads/diehl_cook/images.hpp"

namespace spikeloom::diehl_cook {

/// Learn from the first images, name the neurons on some of those, and test on the next.
struct Experiment {
  LabelledImages images;
  std::int64_t training_images = 0;
  std::int64_t epochs = 0;
  std::int64_t naming_images = 0;
  std::int64_t held_out = 0;
  Step steps = 0;  ///< Of a presentation.
  double intensity = 0;
  std::int64_t neurons = 0;
  PopulationId pixels;
  PopulationId onset;

  // These count presentations.
  std::int64_t end_of_learning() const { return epochs * training_images; }
  std::int64_t end_of_naming() const { return end_of_learning() + naming_images; }
  std::int64_t end_of_testing() const { return end_of_naming() + held_out; }
};

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Experiment> plan, std::uint64_t seed);

}  // namespace spikeloom::diehl_cook
