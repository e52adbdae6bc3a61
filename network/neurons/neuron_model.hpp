#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <stdexcept>
#include "base/arithmetic.hpp"
#include "network/neuron_set.hpp"
#include "network/neuron_values.hpp"
#include "network/programs/opcode.hpp"
#include "network/spike.hpp"

namespace spikeloom {

struct NeuronProgram;

struct NeuronParameter {
  std::string name;
  double fallback = 0;
  std::string help;
  /// False for one that only sets a state's first value, so that a core need not keep it.
  bool is_read = true;
};

/// The operations that a processor needs for one neuron, with every parameter in a register.
struct NeuronWork {
  OperationCounts evaluation;
  /// Once for a group of spikes with the same targets.
  OperationCounts group{{Opcode::load, 1}, {Opcode::store, 1}};
  /// For each spike, besides loading its weight.
  OperationCounts spike{{Opcode::add, 1}};
  OperationCounts graded_spike{{Opcode::multiply, 1}, {Opcode::add, 1}};
};

/// A model with a program gets these from `traits_of`. One without declares them.
struct NeuronTraits {
  /// A shipped program's name, or another's file.
  std::string name;
  std::vector<NeuronParameter> parameters;
  /// Whether a neuron is evaluated only in the steps in which a synapse reaches it.
  bool event_driven = true;
  /// Whether its spikes may have a value other than 1.
  bool graded = false;
  /// The variables that a neuron keeps from step to step, besides its summed input.
  int state_variables = 0;
  NeuronWork work;
  std::shared_ptr<const NeuronProgram> program;
  /// For a model that is not event-driven: whether a neuron rests until a synapse reaches it, once
  /// all its states are 0.
  bool rests_at_zero = false;
  /// The states that a probe can read, numbered from 1. An empty name hides one.
  std::vector<std::string> state_names;
  /// Whether the channels at one position compete, so that they must share a core. Its kernel then
  /// passes their scores through `NeuronInputs::lanes` before it selects.
  bool competes = false;
};

/// What one of a core's parallel lanes makes of the outputs that it computes.
enum class LaneOutput : std::uint8_t { healthy, silent, firing };

/// Neurons are dealt over the lanes in turn. With none, all are healthy.
struct Lanes {
  std::span<const LaneOutput> outputs;

  LaneOutput of(std::size_t neuron) const {
    return outputs.empty() ? LaneOutput::healthy : outputs[neuron % outputs.size()];
  }
};

/// A spike of a plastic projection, whose weights the kernel holds.
struct PlasticEvent {
  std::size_t input = 0;  ///< The projection's place in `Network::inputs_of`.
  Spike spike;
};

/// What one evaluation did with plastic weights.
struct PlasticWork {
  std::uint64_t scored = 0;
  std::uint64_t learned = 0;
};

/// The neurons to evaluate in one step, by ascending local index, and each one's summed input.
struct NeuronInputs {
  std::span<const std::uint32_t> neurons;
  std::span<const double> input;
  std::span<const PlasticEvent> events;  ///< In any order.
  Lanes lanes;
  std::uint64_t seed = 0;
};

struct Firing {
  std::uint32_t neuron = 0;  ///< A local index.
  std::int32_t value = 1;
};

/// The nearest whole number. What has none in 32 bits becomes the largest, which no peak allows.
inline std::int32_t spike_value(double number) {
  constexpr std::int32_t largest = std::numeric_limits<std::int32_t>::max();
  return std::abs(number) < largest ? static_cast<std::int32_t>(round_to_even(number)) : largest;
}

/// The state of one slice's neurons, and the rule that updates it.
class NeuronKernel {
 public:
  virtual ~NeuronKernel() = default;

  /// Returns the number of neurons that fired. `fired` has room for all the driven ones.
  virtual std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) = 0;

  /// One of `NeuronTraits::state_names`, of one neuron.
  virtual double state(std::size_t /*variable*/, std::uint32_t /*neuron*/) const {
    throw std::logic_error("this neuron model shows no state");
  }

  /// For `NeuronTraits::rests_at_zero`: a flag for each neuron, set while it has a state other than
  /// 0.
  virtual std::span<const std::uint8_t> restless() const { return {}; }

  /// Of the last evaluation.
  virtual PlasticWork plastic_work() const { return {}; }
  /// For `Population::saves_state`, in a layout of its own.
  virtual std::vector<double> save() const { return {}; }
};

/// By name; a kernel makes `LocalValues` of them, in the precision that it computes in.
using LocalParameters = std::map<std::string, std::vector<double>>;

/// A kind of neuron. Register one with `Registration<NeuronModel, YourModel>`.
class NeuronModel {
 public:
  static constexpr std::string_view category = "neuron model";

  explicit NeuronModel(NeuronTraits traits) : traits_(std::move(traits)) {}
  virtual ~NeuronModel() = default;

  const NeuronTraits& traits() const { return traits_; }
  virtual std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                                    const NeuronSet& neurons) const = 0;

 private:
  NeuronTraits traits_;
};

/// A model whose kernel is made from the parameters and the number of neurons alone.
template <typename Kernel>
class ModelWithKernel : public NeuronModel {
 public:
  using NeuronModel::NeuronModel;

  std::unique_ptr<NeuronKernel> make_kernel(const LocalParameters& parameters,
                                            const NeuronSet& neurons) const override {
    return std::make_unique<Kernel>(parameters, static_cast<std::uint32_t>(neurons.size()));
  }
};

}  // namespace spikeloom
