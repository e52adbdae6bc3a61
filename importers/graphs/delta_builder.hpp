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
/// each layer's step, and the worst that rounding can have done so far.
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

  /// The most by which any of a population's values can differ from the exact network's. Infinite
  /// after a function without a steepest slope.
  double error_bound(PopulationId population) const;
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
  /// The exact network's values for any inputs.
  State evaluate(std::vector<std::vector<double>> inputs) const;

 private:
  struct Layer {
    Signal input;
    NeuronFunction function;
    std::vector<std::vector<double>> samples;
    std::vector<double> error;  ///< Empty if it has no bound.
    bool is_never_negative = false;
  };

  PopulationId add_relay(const std::string& name, const Signal& signal) override;
  /// With `exact_step`, its sums are whole multiples of that.
  PopulationId add_layer(const std::string& name, const Signal& input,
                         const NeuronFunction& function, std::optional<double> exact_step = {});
  Shape shape_for(const Signal& signal);
  std::optional<double> step_kept_by(const Signal& signal) const;
  std::optional<double> take_step_for(const std::string& name);
  double calibrate(const std::vector<std::vector<double>>& samples) const;
  std::vector<std::vector<double>> follow(const Signal& signal) const;
  std::vector<double> carry_error(const Layer& layer, double step) const;
  void keep_error_of_channels(PopulationId source, PopulationId pooled);

  Quantisation quantisation_;
  IndexedVector<PopulationId, Layer> layers_;
  bool has_calibrated_ = false;
  bool has_taken_common_step_ = false;
};

}  // namespace spikeloom::graphs
