#pragma once

#include <vector>

#include "network/plasticity/plasticity.hpp"

namespace spikeloom::optimise {

/// One projection into one slice, and its activity in a sample.
struct LearningActivity {
  bool is_dense = false;
  double synapses = 0;
  double sources = 0;
  double targets = 0;
  double source_spikes = 0;
  double target_spikes = 0;
  double rewards = 0;
  double steps = 0;  ///< In which the slice is evaluated.
};

/// Appends the work that a rule is expected to do.
void expect_learning(const LearningRule& rule, const LearningActivity& activity,
                     std::vector<ExpectedLearning>& work);

}  // namespace spikeloom::optimise
