#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "network/engine/fixed_point.hpp"
#include "network/engine/workspace.hpp"

namespace spikeloom {

/// The summed input of one slice for one step.
class Accumulator {
 public:
  Accumulator(const FixedPoint& format, std::uint32_t neurons);

  void add(const FixedWeights& weights, std::span<const WeightBlock> weight_blocks,
           WeightBlockStrides strides);

  /// Not for sums of 64 bits.
  void add_stencil(const FixedWeights& weights, const Stencil& stencil,
                   std::span<const std::int16_t> plane);

  /// Only for sums of 64 bits. `values` has one for every neuron, and those of `neurons` are added.
  void add_reals(std::span<const std::uint32_t> neurons, std::span<const double> values);

  // These empty the accumulator. The result lives in `workspace`.
  /// The neurons that a synapse has reached.
  NeuronInputs drain_reached(Workspace& workspace) {
    return drain_above(workspace, no_quiet_level);
  }
  /// The same, but those with no more than `quiet_level` are only counted.
  NeuronInputs drain_above(Workspace& workspace, double quiet_level);
  /// Every neuron, with zero for those that nothing has reached.
  NeuronInputs drain_all(Workspace& workspace);

  /// Makes the neurons whose flag is set count as reached.
  void reach(std::span<const std::uint8_t> flags);

 private:
  using Sums =
      std::variant<std::vector<std::int16_t>, std::vector<std::int32_t>, std::vector<std::int64_t>>;

  static Sums zeros(int bits, std::size_t size);

  std::uint32_t neurons_;
  double unit_;
  std::vector<std::uint8_t> changed_blocks_;
  Sums sums_;
};

/// The input that a slice holds for steps that it has yet to evaluate.
class PendingInput {
 public:
  struct OfStep {
    Step step;
    std::shared_ptr<Accumulator> sums;
    std::vector<PlasticEvent> events;
  };

  /// `format` and `workspace` must outlive it.
  PendingInput(const FixedPoint& format, std::int64_t neurons, Workspace& workspace)
      : format_(&format),
        neurons_(neurons),
        spare_(&workspace.spare_sums[{neurons, format.sum_bits(), format.unit()}]) {}

  Step first_step() const { return steps_.empty() ? never : steps_.front().step; }
  /// The most steps that it has held at once.
  std::size_t most_steps() const { return most_steps_; }
  OfStep& operator[](Step step);
  /// Makes a step one with input, for input that is kept elsewhere.
  void wake_in(Step step) { (*this)[step]; }
  /// Forgets the first step, whose sums must have been drained.
  void pop();
  /// From now on it shares no empty sums with other slices.
  void keep_own_spares();

 private:
  const FixedPoint* format_;
  std::int64_t neurons_;
  std::vector<OfStep> steps_;  ///< Ascending.
  SpareSums* spare_;
  std::size_t most_steps_ = 0;
  std::unique_ptr<SpareSums> own_spares_;
};

}  // namespace spikeloom
