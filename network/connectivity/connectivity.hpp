#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include <functional>
#include <optional>
#include "network/neuron_set.hpp"
#include "network/spike.hpp"

namespace spikeloom {

/// An instruction to add `value` times a rectangle of weights to a rectangle of a slice's sums.
/// Every kind of connectivity reduces a spike to weight blocks, so one vector loop serves them all.
struct WeightBlock {
  std::uint32_t first_sum = 0;
  std::uint32_t first_weight = 0;
  std::int32_t value = 1;
  std::uint32_t length = 1;
  std::uint32_t rows = 1;
};

/// Weight blocks that are written through a plain pointer, which costs half of what `push_back`
/// does.
class WeightBlockList {
 public:
  /// Where to write up to `most` further weight blocks. Call `keep_until` with their end.
  WeightBlock* extend(std::size_t most) {
    if (storage_.size() < size_ + most) {
      storage_.resize(2 * (size_ + most));
    }
    return storage_.data() + size_;
  }
  void keep_until(const WeightBlock* end) { size_ = end - storage_.data(); }
  void clear() { size_ = 0; }

  std::span<const WeightBlock> all() const { return {storage_.data(), size_}; }

 private:
  std::vector<WeightBlock> storage_;
  std::size_t size_ = 0;
};

/// From one row of a weight block to the next.
struct WeightBlockStrides {
  std::uint32_t sums = 0;
  std::uint32_t weights = 0;
};

/// What some spikes asked of a slice. A core kind turns it into time and energy.
struct IntegrationWork {
  std::uint64_t events = 0;    ///< Spikes that have a target in the slice.
  std::uint64_t runs = 0;      ///< Groups of targets that a SIMD unit could update together.
  std::uint64_t synapses = 0;  ///< Those of zero weight too.

  IntegrationWork& operator+=(const IntegrationWork& more) {
    events += more.events;
    runs += more.runs;
    synapses += more.synapses;
    return *this;
  }
};

/// Synapses that are one small window of weights, which slides over a plane of sources a step at a
/// time. The weights are stored row by row, from the last tap to the first.
struct Stencil {
  // Of the targets.
  std::uint32_t rows = 0;
  std::uint32_t columns = 0;
  std::uint32_t window_rows = 0;
  std::uint32_t window_columns = 0;

  std::size_t plane_columns() const { return columns + window_columns - 1; }
  std::size_t plane_size() const { return (rows + window_rows - 1) * plane_columns(); }
};

/// Finds the targets of spikes in one slice.
class SynapseKernel {
 public:
  virtual ~SynapseKernel() = default;

  /// Appends to `weight_blocks`.
  virtual IntegrationWork spread(std::span<const Spike> spikes,
                                 WeightBlockList& weight_blocks) const = 0;

  /// With one, dense activity is quicker to sum target by target than spike by spike.
  virtual std::optional<Stencil> stencil() const { return std::nullopt; }
  /// In place of `spread`, adds each spike's value to its place in the stencil's plane.
  virtual IntegrationWork paint(std::span<const Spike> /*spikes*/,
                                std::span<std::int16_t> /*plane*/) const {
    return {};
  }

  /// Whether it changes nothing outside itself, so that other threads may run other kernels.
  virtual bool is_self_contained() const { return false; }
};

/// Sums one slice's input from a value of every source, for values that are sent on every step. The
/// order of the additions is fixed, so floating point does as well as fixed point.
class PullKernel {
 public:
  virtual ~PullKernel() = default;
  /// Adds to each target's sum. `values` are by the number of their source.
  virtual void pull(std::span<const std::int32_t> values, std::span<double> sums) const = 0;
  /// As for a `SynapseKernel`.
  virtual bool is_self_contained() const { return false; }
};

/// A connectivity, laid out for one slice.
struct SliceSynapses {
  std::unique_ptr<SynapseKernel> kernel;
  std::vector<float> weights;  ///< What the kernel's weight blocks refer to.
  WeightBlockStrides strides;
  std::int64_t run_length = 1;  ///< The most targets in one run.
  /// Given in place of the kernel and its weights, if the connectivity `is_pulled`.
  std::unique_ptr<PullKernel> puller;
  /// Given in their place if it `is_plastic`: a box around the sources.
  std::optional<Box> plastic_sources;
};

struct ConvolutionGeometry;
struct Plasticity;

/// What a core must store to hold the synapses of one slice.
struct SynapseStorage {
  std::int64_t weights = 0;
  std::int64_t indices = 0;
};

struct Synapse {
  std::int64_t source = 0;
  std::int64_t target = 0;
  float weight = 0;
};

/// Which sources have all their targets in common, so that their spikes can be integrated together.
enum class SharedTargets : std::uint8_t { none, same_position, all };

/// How a projection's spikes become its targets' input.
enum class InputForm : std::uint8_t {
  pushed,    ///< Each spike adds its weights to its targets' sums.
  pulled,    ///< Each target sums its row over the values that all its sources send on every step.
  plastic,   ///< The target's kernel holds the weights, and takes the spikes themselves.
  counter,   ///< The sender looks the targets up, and sends each a packet that increments it.
  learning,  ///< Each spike adds its weights when it is due, and a rule then changes them.
  reward,    ///< The spikes reach no neuron, but the rules of the target's other projections.
};

/// The rule that says which neurons of one population reach which of another, and how strongly.
class Connectivity {
 public:
  Connectivity(Shape source, Shape target) : source_(source), target_(target) {}
  virtual ~Connectivity() = default;

  const Shape& source_shape() const { return source_; }
  const Shape& target_shape() const { return target_; }

  /// "convolution", "pooling", "dense", "one-to-one", "random" or "sparse".
  virtual std::string_view name() const = 0;

  /// Null unless it is a convolution or pooling.
  virtual const ConvolutionGeometry* geometry() const { return nullptr; }

  /// False if only its synapses are known. Its spikes then cause work, but change no sum.
  virtual bool has_weights() const { return true; }
  /// Every distinct weight, in any order.
  virtual std::span<const float> weights() const = 0;
  /// The same synapses with other weights, given in the order of `weights()`.
  virtual std::shared_ptr<const Connectivity> with_weights(std::vector<float> weights) const = 0;
  virtual SharedTargets shared_targets() const { return SharedTargets::none; }
  /// Whether all its sources send a value on every step, which a `PullKernel` sums.
  virtual bool is_pulled() const { return false; }
  /// Whether its weights are state of the target's kernel, which takes the spikes themselves.
  virtual bool is_plastic() const { return false; }
  /// Whether it is rule-addressed: only the sender knows a spike's targets, from `append_targets`.
  virtual bool is_addressed() const { return false; }
  /// Null unless its weights follow a learning rule.
  virtual const Plasticity* plasticity() const { return nullptr; }
  virtual bool carries_reward() const { return false; }
  InputForm form() const;
  /// The most synapses that end on one neuron.
  virtual std::int64_t largest_fan_in() const = 0;
  /// Whether a neuron's sources lie at or around its own row and column.
  virtual bool keeps_position() const { return false; }

  /// The numbers of the neurons with a synapse onto any of `targets`, as ascending runs.
  virtual std::vector<Range> sources_of(const NeuronSet& targets) const = 0;
  virtual std::int64_t count_sources(const NeuronSet& targets) const {
    return total_size(sources_of(targets));
  }
  virtual SynapseStorage storage_for(const NeuronSet& targets) const = 0;
  virtual std::int64_t count_synapses(const NeuronSet& targets) const {
    return targets.size() * largest_fan_in();
  }
  virtual SliceSynapses lay_out(const NeuronSet& targets) const = 0;
  /// For one whose weights depend only on the channels of the targets' bounds: the same without
  /// them, for a caller that has them from another slice.
  virtual std::optional<SliceSynapses> lay_out_but_weights(const NeuronSet& /*targets*/) const {
    return std::nullopt;
  }
  /// Visits each synapse once. Those of one target come by ascending source.
  virtual void for_each_synapse(const std::function<void(const Synapse&)>& visit) const;

  // For one that `is_addressed`. Neurons are given by their numbers, and `sources` ascend.
  virtual void append_targets(std::span<const std::uint32_t> /*sources*/,
                              std::vector<std::uint32_t>& /*targets*/) const {}
  virtual std::int64_t count_targets(Range /*sources*/) const { return 0; }

 private:
  Shape source_;
  Shape target_;
};

}  // namespace spikeloom
