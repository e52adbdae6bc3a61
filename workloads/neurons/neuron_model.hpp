#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "workloads/network/neuron_values.hpp"
#include "workloads/network/spike.hpp"

namespace spikeloom {

struct NeuronParameter {
  std::string name;
  double fallback = 0;
  std::string help;
};

/// The operations that a processor needs for one neuron. A core kind puts a price on them.
struct OperationCounts {
  int loads = 0;
  int stores = 0;
  int arithmetic = 0;  ///< Additions, subtractions and multiplications.
  int compares = 0;    ///< Comparisons and selections.
};

struct NeuronTraits {
  std::vector<NeuronParameter> parameters;
  /// Whether a neuron is evaluated only in the steps in which a synapse reaches it.
  bool event_driven = true;
  /// The variables that a neuron keeps from step to step, besides its summed input.
  int state_variables = 0;
  /// For one evaluation, with every parameter already in a register.
  OperationCounts evaluation;
};

/// The neurons to evaluate in one step, by ascending local index, and each one's summed input.
struct Drive {
  std::span<const std::uint32_t> neurons;
  std::span<const double> input;
};

struct Firing {
  std::uint32_t neuron = 0;  ///< A local index.
  std::int32_t value = 1;
};

/// The state of one slice's neurons, and the rule that updates it.
class NeuronKernel {
 public:
  virtual ~NeuronKernel() = default;

  /// Returns the number of neurons that fired. `fired` has room for all the driven ones.
  virtual std::size_t evaluate(Step step, const Drive& drive, std::span<Firing> fired) = 0;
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
                                                    std::uint32_t neurons) const = 0;

 private:
  NeuronTraits traits_;
};

}  // namespace spikeloom
