// Rough times that the host takes, to tell which work is worth another thread. No result depends on
// them.
#pragma once

#include "network/engine/slice.hpp"

namespace spikeloom::host_time {

inline constexpr double synapse_s = 0.1e-9;
inline constexpr double update_s = 1e-9;
inline constexpr double learning_s = 8e-9;
inline constexpr double spike_received_s = 2e-9;
inline constexpr double spike_sent_s = 4e-9;

/// For one spike of an input.
inline double to_integrate(const Slice& slice, std::size_t input) {
  const Connectivity& connectivity = *slice.layer().inputs[input].connectivity;
  const std::int64_t targets = slice.neurons().size();
  std::int64_t sources = connectivity.source_shape().size();
  if (connectivity.keeps_position()) {
    const Box& box = slice.neurons().bounds();
    sources = divide_up(sources * box.rows.size() * box.columns.size(),
                        connectivity.target_shape().positions());
  }
  return spike_received_s + synapse_s * ratio(targets * connectivity.largest_fan_in(), sources);
}

/// For the inputs that a slice sums while it evaluates.
inline double to_pull(const Slice& slice) {
  std::int64_t fan_in = 0;
  for (const Projection& input : slice.layer().inputs) {
    fan_in += input.connectivity->is_pulled() ? input.connectivity->largest_fan_in() : 0;
  }
  return synapse_s * static_cast<double>(fan_in * slice.neurons().size());
}

inline double taken_by(const Evaluation& evaluation) {
  std::uint64_t learnt = 0;
  for (const LearningWork& work : evaluation.learning) {
    learnt += work.items;
  }
  return learning_s * static_cast<double>(learnt) +
         update_s * static_cast<double>(evaluation.updates) +
         spike_sent_s * static_cast<double>(evaluation.spikes.size()) +
         synapse_s * static_cast<double>(evaluation.plastic.scored + evaluation.plastic.learned);
}

}  // namespace spikeloom::host_time
