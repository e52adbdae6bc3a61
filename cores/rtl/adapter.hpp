// What a user writes to put a core with an interface of its own on a chip. See
// docs/rtl-adapters.md.

#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/registry.hpp"
#include "cores/rtl/pinout.hpp"
#include "cores/rtl/script.hpp"
#include "network/engine/layer.hpp"

namespace spikeloom {
class Schema;
}

namespace spikeloom::rtl {

/// Both ends are included.
struct IntegerRange {
  std::int64_t lowest = 0;
  std::int64_t highest = 0;
};

/// What one core can hold. It gets one slice, and the mapper keeps to these.
struct Limits {
  std::int64_t neurons = 0;
  /// The neurons with a synapse onto the slice, counted once for each projection.
  std::int64_t axons = 0;
  /// If unset, it takes any weights, and the adapter rounds them.
  std::optional<IntegerRange> weights;
  /// Those that a layer's model must have, with whole values.
  std::map<std::string, IntegerRange> parameters;
  std::vector<std::string> models;  ///< Any, if empty.
  /// Of the spikes that it gets. If unset, it takes only binary ones.
  std::optional<IntegerRange> spike_values;
};

/// One source neuron's synapses in one projection: a row of the core's matrix.
struct Axon {
  PopulationId layer;
  std::int64_t neuron = 0;  ///< Its number in that layer.
  Step delay = 0;           ///< Its spikes reach the adapter only when they are due.
  /// Its place in the slice, if it is one of the slice's own neurons.
  std::optional<std::uint32_t> own_neuron;
  std::vector<double> weights;  ///< For each neuron of the slice, with 0 where it has no synapse.
};

/// The part of a layer that one core holds. Its neurons are numbered from 0.
struct SliceContents {
  std::string layer;
  std::uint32_t neurons = 0;
  std::vector<Axon> axons;
  /// Each of the model's, with a value for each neuron.
  std::map<std::string, std::vector<double>> parameters;

  /// Rounded to the nearest whole number. It is 0 beyond the slice, so that words are easy to fill.
  std::int64_t weight(std::size_t axon, std::uint32_t neuron) const;
  /// The same. Throws InputError if the model has none of this name.
  std::int64_t parameter(const std::string& name, std::uint32_t neuron) const;
};

struct AxonSpike {
  std::uint32_t axon = 0;
  std::int32_t value = 1;
};

struct StepInput {
  Step step = 0;             ///< Since the core was last cleared.
  bool ends_sample = false;  ///< For a core that is read out only after its last step.
  /// By ascending axon, so that nothing depends on the order in which they have crossed the mesh.
  std::vector<AxonSpike> spikes;
};

/// Translates between a network and one design. Register it under the `KIND` that it has in CMake,
/// with `Registration<rtl::Adapter, YourAdapter>`. All the cores of that kind share one.
class Adapter {
 public:
  static constexpr std::string_view category = "RTL adapter";

  virtual ~Adapter() = default;

  /// Further keys for the chip's `core`. They are read before any other function is called.
  virtual void declare(Schema& /*schema*/) {}

  virtual Pinout pinout() const = 0;
  virtual Limits limits() const = 0;
  /// Why it cannot run a layer that is within `limits`, as in "has no biases". Empty if it can.
  virtual std::string refusal(const Layer& /*layer*/) const { return ""; }

  /// Takes the core from a reset to the start of a sample. That is free the first time.
  virtual void configure(const SliceContents& slice, Script& script) const = 0;
  /// Makes it forget a sample. By default it is reset and configured again.
  virtual void clear(const SliceContents& slice, Script& script) const;
  /// Called for every step. The step ends when the script is over and the core is idle.
  virtual void step(const SliceContents& slice, const StepInput& input, Script& script) const = 0;
  /// The neurons that have fired in a step, in any order. One that is listed again sends the sum of
  /// its values. By default each event is a neuron's number.
  virtual std::vector<Firing> decode(const SliceContents& slice, const Response& response) const;
};

/// The lowest bits of a number's two's complement, to be packed into a word.
constexpr std::uint64_t low_bits(std::int64_t number, int bits) {
  const auto word = static_cast<std::uint64_t>(number);
  return bits < 64 ? word & ((std::uint64_t{1} << bits) - 1) : word;
}

}  // namespace spikeloom::rtl
