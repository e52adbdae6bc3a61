#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/engine/fixed_point.hpp"
#include "network/engine/probe_reader.hpp"
#include "network/engine/pulled_input.hpp"
#include "network/engine/weight_pool.hpp"

namespace spikeloom {

/// Weights and scratch space that all the slices of one run share, so that they stay in the host's
/// cache.
struct Workspace {
  WeightPool weights;
  WeightBlockList patches;
  std::vector<std::uint32_t> driven;
  std::vector<double> input;
  std::vector<Firing> fired;
  std::vector<Spike> spikes;
  std::vector<Reading> readings;
  ValueBoards boards;
  std::vector<PlasticEvent> events;
  std::uint64_t seed = 0;
  std::vector<std::uint32_t> groups;
};

/// The summed input of one slice for one step.
class Accumulator {
 public:
  Accumulator(const FixedPoint& format, std::uint32_t neurons);

  void add(const FixedWeights& weights, std::span<const WeightBlock> weight_blocks,
           WeightBlockStrides strides);

  // Both empty the accumulator. The result lives in `workspace`.
  /// The neurons that a synapse has reached.
  NeuronInputs drain_reached(Workspace& workspace);
  /// Every neuron, with zero for those that nothing has reached.
  NeuronInputs drain_all(Workspace& workspace);

  /// Makes the neurons whose flag is set count as reached.
  void reach(std::span<const std::uint8_t> flags);

 private:
  std::uint32_t neurons_;
  double unit_;
  std::vector<std::uint8_t> changed_blocks_;
  FixedArray sums_;
};

}  // namespace spikeloom
