#pragma once

#include <any>
#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "base/arithmetic.hpp"
#include "network/neuron_set.hpp"
#include "network/neuron_values.hpp"
#include "network/plasticity/learning_work.hpp"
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
  /// Whether the channels at one position compete, so that they must share a core. Lanes are then
  /// numbered by channel. A kernel without scores applies `NeuronInputs::lanes` by itself.
  bool competes = false;
  /// Whether all its slices select together in every step, by a reduction; see `Selector`.
  bool selects_globally = false;
  /// If not 0, a neuron is a counter of this width and nothing else. Its kernel gets no sums and no
  /// list of neurons, only `NeuronInputs::increments`.
  std::int64_t counter_bits = 0;
  /// For each weight of `PlasticWork::learned`. The default scales the weight and adds to it.
  LearningRoutine learning{.operations = {{Opcode::multiply, 1}, {Opcode::add, 1}},
                           .weight_loads = 1,
                           .weight_stores = 1};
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
  /// The targets of rule-addressed spikes, by their number in the population, in any order.
  std::span<const std::uint32_t> increments;
  /// What the `Selector` has decided, in the select stage.
  std::span<const std::uint32_t> decision;
  /// The neurons with input that are left out, for `NeuronKernel::quiet_level`.
  std::size_t unlisted = 0;
};

/// No input is so low.
inline constexpr double no_quiet_level = -std::numeric_limits<double>::infinity();

struct Firing {
  std::uint32_t neuron = 0;  ///< A local index.
  std::int32_t value = 1;
};

/// The nearest whole number. What has none in 32 bits becomes the largest, which no peak allows.
inline std::int32_t spike_value(double number) {
  constexpr std::int32_t largest = std::numeric_limits<std::int32_t>::max();
  return std::abs(number) < largest ? static_cast<std::int32_t>(round_to_even(number)) : largest;
}

/// Changes the scores of some neurons, which are given by local index. Minus infinity takes a
/// neuron out of the selection, and infinity makes it outbid all others.
using ScoreFilter =
    std::function<void(std::span<const std::uint32_t> neurons, std::span<double> scores)>;

inline double score_through(LaneOutput lane, double score) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  if (lane == LaneOutput::healthy) {
    return score;
  }
  return lane == LaneOutput::firing ? infinity : -infinity;
}

/// Changes plastic weights on their way into memory. They lie within `full_scale` of 0.
using WeightFilter = std::function<void(std::span<double> weights, double full_scale)>;

/// What a kernel is told of its run.
struct KernelContext {
  std::uint64_t seed = 0;
  /// One for each population, so that its kernels can divide one block of the host's memory.
  std::any& host_memory;
  WeightFilter on_weight_store;  ///< May be empty.
  Step first_step = 0;  ///< Of the run, or of the sample for which the neurons start afresh.
};

/// The answer of some slices to a query of their `Selector`.
struct Reply {
  /// These add up place by place. If it `gathers`, only the first does, and the rest are collected.
  std::vector<std::uint32_t> words;
  bool gathers = false;

  /// `more` are the words of another reply, from its place `first` on.
  void add(std::span<const std::uint32_t> more, std::size_t first = 0) {
    for (const std::uint32_t word : more) {
      if (first >= words.size() || (gathers && first > 0)) {
        words.push_back(word);
      } else {
        words[first] += word;
      }
      ++first;
    }
  }
};

/// How one step's winners were chosen.
struct Selection {
  std::vector<std::uint32_t> histogram;  ///< Of the candidates' levels, from 1.
  std::uint32_t threshold = 0;           ///< The lowest level that has fired.
};

/// The root of a population's reduction. It queries all slices until it can tell them who fires.
class Selector {
 public:
  virtual ~Selector() = default;

  /// `reply` answers `query`, and each step's first query is empty. Replaces `query` with the next
  /// one, or with the decision, and then returns true.
  virtual bool decide(Step step, Reply& reply, std::vector<std::uint32_t>& query) = 0;
  /// Its last decision, for a picture. Empty if it works without a histogram.
  virtual Selection last_selection() const { return {}; }
};

/// The state of one slice's neurons, and the rule that updates it. A step has three stages:
/// `score`, `evaluate`, which selects the neurons that fire, and `learn`. Neurons that neither
/// compete nor learn need only `evaluate`.
class NeuronKernel {
 public:
  virtual ~NeuronKernel() = default;

  /// Called once, before any stage.
  virtual void start(const KernelContext& /*context*/) {}

  /// A neuron with no more input than this neither fires nor changes, so it need not be listed.
  virtual double quiet_level() const { return no_quiet_level; }

  /// Returns how many neurons have a score.
  virtual std::size_t score(Step /*step*/, const NeuronInputs& /*inputs*/) { return 0; }
  /// Lets faults and rounding act on the scores. Returns false if it keeps none.
  virtual bool filter_scores(const ScoreFilter& /*filter*/) { return false; }
  /// For `NeuronTraits::selects_globally`. Fills `reply`, and returns how many neurons it has read.
  virtual std::uint64_t answer(Step /*step*/, std::span<const std::uint32_t> /*query*/,
                               Reply& /*reply*/) {
    return 0;
  }

  /// Returns the number of neurons that fired. `fired` has room for all the listed or scored ones,
  /// and is filled in ascending order.
  virtual std::size_t evaluate(Step step, const NeuronInputs& inputs, std::span<Firing> fired) = 0;

  /// Returns how many neurons the step has updated besides those in `inputs`.
  virtual std::uint64_t learn(Step /*step*/, const NeuronInputs& /*inputs*/,
                              std::span<const Firing> /*fired*/) {
    return 0;
  }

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

  /// Whether its stages change nothing outside it, so that other threads may run other kernels.
  virtual bool is_self_contained() const { return false; }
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
  /// Null unless it `selects_globally`.
  virtual std::unique_ptr<Selector> make_selector() const { return nullptr; }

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
