#pragma once

#include <cstdint>
#include <vector>

#include "network/neuron_set.hpp"

namespace spikeloom {

/// A parameter's values for the neurons of one slice, by local index.
template <typename Real>
class LocalValues {
 public:
  /// One value for all, or one for each.
  explicit LocalValues(const std::vector<double>& values)
      : values_(values.begin(), values.end()), mask_(values.size() == 1 ? 0 : ~std::uint32_t{0}) {}

  Real operator[](std::uint32_t local) const { return values_[local & mask_]; }
  bool is_shared() const { return mask_ == 0; }
  const Real* data() const { return values_.data(); }
  std::vector<Real> for_each_of(std::size_t neurons) const {
    return is_shared() ? std::vector<Real>(neurons, values_.front()) : values_;
  }

 private:
  std::vector<Real> values_;
  std::uint32_t mask_;
};

/// A parameter of a population: one value for all its neurons, for each channel, or for each
/// neuron.
class NeuronValues {
 public:
  NeuronValues(double value) : values_{value} {}
  /// Takes one value for each channel or for each neuron, and keeps the most compact form.
  NeuronValues(const Shape& shape, std::vector<double> values);

  bool is_shared() const { return values_.size() == 1; }
  const std::vector<double>& distinct() const { return values_; }
  bool fits(const Shape& shape) const;

  /// The value of one neuron, by its number.
  double of(const Shape& shape, std::int64_t neuron) const {
    return values_[neuron / (shape.size() / std::ssize(values_))];
  }

  /// How many values a core that holds `neurons` must store.
  std::int64_t stored_for(const NeuronSet& neurons) const;
  /// One value for all of `neurons`, or one for each by local index.
  std::vector<double> localise(const NeuronSet& neurons) const;

 private:
  std::vector<double> values_;
};

}  // namespace spikeloom
