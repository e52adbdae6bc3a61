#pragma once

#include "network/driver.hpp"
#include "workloads/cortex/images.hpp"
#include "workloads/cortex/state_file.hpp"

namespace spikeloom::cortex {

/// Train, measure, let the faults strike, measure, retrain, and measure what was held out.
struct Experiment {
  /// Null for patterns, which are drawn from the run's seed.
  std::shared_ptr<const Examples> images;
  std::int64_t patterns = 0;
  std::int64_t epochs = 0;
  std::int64_t retraining_epochs = 0;
  /// The first step after training. The steps from its real end until then are empty.
  Step trained = 0;

  PopulationId input;
  PopulationId control;
  std::map<PopulationId, std::shared_ptr<Level>> levels;
  bool saves = false;
  /// If false, the labels are not sent, and the recognition rate does not steer the schedule.
  bool uses_labels = true;
};

std::unique_ptr<Driver> make_driver(std::shared_ptr<const Experiment> experiment,
                                    std::uint64_t seed);

}  // namespace spikeloom::cortex
