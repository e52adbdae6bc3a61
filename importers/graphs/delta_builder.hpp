#pragma once

#include <limits>
#include <map>
#include <optional>
#include <set>
#include "importers/graphs/builder.hpp"
#include "importers/graphs/formula.hpp"

namespace spikeloom::graphs {

/// The functions that have a shipped neuron model.
enum class Activation : std::uint8_t { linear, relu, tanh, sigmoid };

/// What a layer's neurons make of their sums.
struct NeuronFunction {
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  Formula formula = Formula::sum();
  double steepest = unbounded;
  /// Given if the model itself rounds the formula's value to multiples of this.
  std::optional<double> own_step{};
  /// Given if a shipped model computes the same.
  std::optional<Activation> shipped{};

  static NeuronFunction of(Activation activation);
  std::vector<double> evaluate(std::vector<double> sums) const;
};

/// How finely each layer's activations are rounded.
struct Quantisation {
  /// A calibrated layer's largest activation takes this many bits, with the sign.
  std::int64_t bits = 0;
  std::optional<double> step;           ///< For all layers, in place of that.
  std::map<std::string, double> steps;  ///< For some, by name.
  /// So many samples, the last ones, do not calibrate. A step only leaves room for their values.
  std::size_t outliers = 0;
};

/// One of a network's inputs.
struct DeltaInput {
  std::string name;
  Extents extents;
  std::vector<std::vector<double>> samples;
  /// If it is in whole multiples of this, and calibration asks for no more, it is not rounded.
  std::optional<double> exact_step{};
  /// As for a `NeuronFunction`.
  std::optional<double> own_step{};
  /// If it has each channel's largest magnitude, each channel gets a step of its own.
  std::vector<double> channel_peaks{};
};

/// Builds a network of delta neurons. It follows sample inputs through the exact network, to choose
/// each layer's step.
class DeltaBuilder : public Builder {
 public:
  /// The values of each population.
  using State = IndexedVector<PopulationId, std::vector<double>>;

  DeltaBuilder(std::string file, Quantisation quantisation)
      : Builder(std::move(file)), quantisation_(std::move(quantisation)) {}

  /// `samples` calibrate the network. If the input is in whole multiples of some `exact_step`, it
  /// is not rounded.
  Signal add_input(const Extents& extents, std::vector<std::vector<double>> samples,
                   std::optional<double> exact_step);
  /// All inputs come before the first layer, and have equally many samples.
  Signal add_named_input(DeltaInput input);

  Signal activate(const Signal& input, Activation activation);
  Signal apply(const std::string& name, const Signal& input, const NeuronFunction& function);
  /// Element by element.
  Signal product(const Signal& first, const Signal& second);
  Signal max_pool(Signal input, Sliding rows, Sliding columns);
  PopulationId population_for(const Signal& signal);
  /// The same tensor, such that a convolution of it stays a rule and is no list of synapses.
  Signal lay_out(Signal signal);
  /// Chooses the calibrated steps again, and makes the network anew.
  void set_bits(std::int64_t bits);
  std::int64_t bits() const { return quantisation_.bits; }

  /// The most by which any of a population's values can differ from the exact network's. Infinite
  /// after a function without a steepest slope.
  double error_bound(PopulationId population) const;
  /// The same for all populations, which takes no longer.
  IndexedVector<PopulationId, double> error_bounds() const;
  bool is_never_negative(PopulationId population) const {
    return layers_[population].is_never_negative;
  }
  /// Whether calibration has chosen any step.
  bool has_calibrated() const { return has_calibrated_; }
  /// Whether `Quantisation::step` has.
  bool has_taken_common_step() const { return has_taken_common_step_; }

  /// A population's exact values for one of the samples that came with the inputs.
  const std::vector<double>& followed(PopulationId population, std::size_t sample) const {
    return layers_[population].samples[sample];
  }
  /// Each population's values for any inputs. They are exact but for the first `rounded` ones.
  State evaluate(std::vector<std::vector<double>> inputs, std::size_t rounded) const;

 private:
  /// Where a population's step comes from, if calibration does not choose it.
  struct StepRule {
    std::optional<double> given{};
    /// Its sums are whole multiples of this population's step.
    std::optional<PopulationId> kept_from{};
    // As in `DeltaInput`.
    std::optional<double> exact{};
    std::vector<double> channel_peaks{};
  };

  struct Layer {
    Signal input;  ///< Of no size for a stimulus.
    NeuronFunction function;
    StepRule rule;
    std::vector<std::vector<double>> samples;
    bool is_never_negative = false;
    bool is_maximum = false;  ///< Of the population whose step it keeps.
  };

  PopulationId add_relay(const std::string& name, const Signal& signal) override;
  PopulationId add_layer(const std::string& name, const Signal& input,
                         const NeuronFunction& function,
                         std::optional<PopulationId> step_source = {});
  /// Adds the population of the first layer that has none.
  PopulationId add_population(Population population);
  Shape shape_for(const Signal& signal);
  std::optional<PopulationId> moved_by(const Signal& signal) const;
  std::vector<std::vector<double>> follow(const Signal& signal) const;
  void clear_residues(const Signal& signal, std::size_t sample, std::vector<double>& sums) const;

  std::optional<double> take_step_for(const std::string& name);
  std::vector<double> choose_steps(const Layer& layer) const;

  std::vector<double> input_errors(PopulationId id) const;
  std::vector<double> layer_errors(PopulationId id, const State& errors) const;

  Quantisation quantisation_;
  IndexedVector<PopulationId, Layer> layers_;
  bool has_calibrated_ = false;
  bool has_taken_common_step_ = false;
};

}  // namespace spikeloom::graphs
