#pragma once

#include <map>
#include <optional>
#include <set>
#include "importers/graphs/builder.hpp"

namespace spikeloom::graphs {

enum class Activation : std::uint8_t { linear, relu, tanh, sigmoid };

/// How finely each layer's activations are rounded.
struct Quantisation {
  /// A calibrated layer's largest activation takes this many bits, with the sign.
  std::int64_t bits = 0;
  std::optional<double> step;           ///< For all layers, in place of that.
  std::map<std::string, double> steps;  ///< For some, by name.
};

/// Builds a network of delta neurons. It follows sample inputs through the exact network, to choose
/// each layer's step, and the worst that rounding can have done so far.
class DeltaBuilder : public Builder {
 public:
  DeltaBuilder(std::string file, Quantisation quantisation)
      : Builder(std::move(file)), quantisation_(std::move(quantisation)) {}

  /// `samples` calibrate the network. If the input is in whole multiples of some `exact_step`, it
  /// is not rounded.
  Signal add_input(const Extents& extents, std::vector<std::vector<double>> samples,
                   std::optional<double> exact_step);
  Signal activate(const Signal& input, Activation activation);
  Signal max_pool(Signal input, Sliding rows, Sliding columns);
  PopulationId population_for(const Signal& signal);

  /// The most by which any of a population's values can differ from the exact network's.
  double error_bound(PopulationId population) const;

 private:
  struct Known {
    std::vector<std::vector<double>> samples;
    std::vector<double> error;
    bool is_never_negative = false;
  };

  PopulationId add_relay(const std::string& name, const Signal& signal) override;
  /// With `exact_step`, its sums are whole multiples of that.
  PopulationId add_layer(const std::string& name, const Signal& input, Activation activation,
                         std::optional<double> exact_step = {});
  double choose_step(const std::string& name, const Known& known) const;

  Quantisation quantisation_;
  IndexedVector<PopulationId, Known> known_;
};

}  // namespace spikeloom::graphs
