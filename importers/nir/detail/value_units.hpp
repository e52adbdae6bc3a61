#pragma once

#include <cstdint>
#include <span>
#include "importers/graphs/builder.hpp"
#include "importers/nir/detail/nir_parameters.hpp"

namespace spikeloom::graphs {

/// The unit for neurons whose values stay within `bounds`. It is `resolution`, or finer if some of
/// them are so small that they would keep few bits.
double unit_for(std::span<const double> bounds, double resolution);

/// How a population's values travel.
struct ValueCoding {
  double unit = 1;
  std::int64_t peak = 1;
  std::vector<double> bounds;  ///< Of each neuron's real value.
};

/// Chooses each new population's coding, from the bounds of those that feed it.
class ValueCodings {
 public:
  /// `steps` are those of a sample.
  ValueCodings(Builder& builder, double resolution, Step steps)
      : builder_(builder), resolution_(resolution), steps_(steps) {}

  /// To be called for each population that the builder gets, in their order.
  void add_bounds(std::vector<double> bounds) { bounds_.add(std::move(bounds)); }

  /// If it is fed back, `input` is not yet whole, and so bounds nothing.
  ValueCoding for_neuron(const NirNeuron& neuron, const NirParameters& parameters,
                         const Signal& input, bool is_fed_back) const;
  /// Sums of spikes with simple weights, as after pooling, pass exactly.
  ValueCoding for_relay(const Signal& signal) const;

 private:
  std::vector<double> bounds_of(const Signal& signal) const;
  double peak_of_sums(const Signal& signal) const;

  Builder& builder_;
  double resolution_;
  Step steps_;
  IndexedVector<PopulationId, std::vector<double>> bounds_;
};

}  // namespace spikeloom::graphs
