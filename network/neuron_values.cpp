#include "network/neuron_values.hpp"

#include <stdexcept>

namespace spikeloom {
namespace {

/// Keeps one value of each group of `size`, if every group is uniform.
void collapse(std::vector<double>& values, std::size_t size) {
  std::vector<double> firsts;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i % size == 0) {
      firsts.push_back(values[i]);
    } else if (values[i] != firsts.back()) {
      return;
    }
  }
  values = std::move(firsts);
}

}  // namespace

NeuronValues::NeuronValues(const Shape& shape, std::vector<double> values)
    : values_(std::move(values)) {
  if (!fits(shape)) {
    throw std::invalid_argument("a parameter needs one value, one a channel or one a neuron");
  }
  if (std::ssize(values_) == shape.size()) {
    collapse(values_, shape.positions());
  }
  collapse(values_, values_.size());
}

bool NeuronValues::fits(const Shape& shape) const {
  const std::int64_t count = std::ssize(values_);
  return count == 1 || count == shape.channels || count == shape.size();
}

std::int64_t NeuronValues::stored_for(const NeuronSet& neurons) const {
  if (is_shared()) {
    return 1;
  }
  const bool per_channel = std::ssize(values_) == neurons.shape().channels;
  return per_channel ? std::min(neurons.bounds().channels.size(), neurons.size()) : neurons.size();
}

std::vector<double> NeuronValues::localise(const NeuronSet& neurons) const {
  if (is_shared()) {
    return values_;
  }
  const bool per_channel = std::ssize(values_) == neurons.shape().channels;
  std::vector<double> local(neurons.size());
  for (std::uint32_t i = 0; i < local.size(); ++i) {
    local[i] = values_[per_channel ? neurons.at(i).channel : neurons.number(i)];
  }
  return local;
}

}  // namespace spikeloom
