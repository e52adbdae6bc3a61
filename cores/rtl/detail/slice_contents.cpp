#include "cores/rtl/detail/slice_contents.hpp"

#include <fmt/core.h>
#include <cmath>

#include "base/text.hpp"

namespace spikeloom::rtl {
namespace {

std::string outside_range(const auto& values, IntegerRange range, const std::string& what) {
  for (const double value : values) {
    if (value != std::floor(value) || value < static_cast<double>(range.lowest) ||
        value > static_cast<double>(range.highest)) {
      return fmt::format("takes as {} only whole numbers from {} to {}, not {:g}", what,
                         range.lowest, range.highest, value);
    }
  }
  return "";
}

std::string parameter_outside(const Population& layer, const std::string& name,
                              IntegerRange range) {
  const auto found = layer.parameters.find(name);
  if (found == layer.parameters.end()) {
    return fmt::format("needs a neuron model with the parameter {}", quote(name));
  }
  std::vector<double> values = found->second.distinct();
  if (const auto each = layer.sample_parameters.find(name); each != layer.sample_parameters.end()) {
    for (const NeuronValues& of_sample : *each->second) {
      values.insert(values.end(), of_sample.distinct().begin(), of_sample.distinct().end());
    }
  }
  return outside_range(values, range, quote(name));
}

/// Adds one source neuron's weights to its axon, and returns how many synapses it has.
std::uint64_t add_synapses(const Slice& slice, std::size_t input, Coord source, Axon& axon) {
  const FixedWeights& weights = slice.weights(input);
  const WeightBlockStrides strides = slice.strides(input);
  const double unit = slice.layer().format.unit();
  std::uint64_t synapses = 0;
  for (const WeightBlock& block : slice.weight_blocks_for(input, {source})) {
    for (std::size_t row = 0; row < block.rows; ++row) {
      for (std::size_t column = 0; column < block.length; ++column) {
        const auto weight = weights[block.first_weight + row * strides.weights + column];
        axon.weights[block.first_sum + row * strides.sums + column] +=
            static_cast<double>(weight) * unit;
      }
    }
    synapses += std::uint64_t{block.rows} * block.length;
  }
  return synapses;
}

void add_axons(const Network& network, const Slice& slice, std::size_t input,
               UnrolledSlice& unrolled) {
  const Projection& projection = slice.layer().inputs[input];
  std::vector<Axon>& axons = unrolled.contents.axons;
  for (const Range run : projection.connectivity->sources_of(slice.neurons())) {
    for (std::int64_t neuron = run.begin; neuron < run.end; ++neuron) {
      const Coord at = network[projection.source].shape.coord(neuron);
      Axon axon{.layer = projection.source,
                .neuron = neuron,
                .delay = projection.delay,
                .weights = std::vector<double>(unrolled.contents.neurons)};
      if (projection.source == slice.layer().id && slice.neurons().find(at) != NeuronSet::absent) {
        axon.own_neuron = slice.neurons().find(at);
      }
      unrolled.synapses.push_back(add_synapses(slice, input, at, axon));
      unrolled.axons_of[projection.source][neuron].push_back(
          static_cast<std::uint32_t>(axons.size()));
      axons.push_back(std::move(axon));
    }
  }
}

}  // namespace

std::string beyond_limits(const Layer& layer, const Limits& limits) {
  std::int64_t fan_in = 0;
  for (const Projection& input : layer.inputs) {
    fan_in += input.connectivity->largest_fan_in();
  }
  if (fan_in > limits.axons) {
    return fmt::format("has {} axons, but a neuron of this layer has up to {} inputs",
                       with_commas(limits.axons), with_commas(fan_in));
  }
  for (const auto& [name, range] : limits.parameters) {
    if (std::string why = parameter_outside(layer.population, name, range); !why.empty()) {
      return why;
    }
  }
  if (limits.weights) {
    for (const Projection& input : layer.inputs) {
      std::string why = outside_range(input.connectivity->weights(), *limits.weights, "weights");
      if (!why.empty()) {
        return why;
      }
    }
  }
  return "";
}

UnrolledSlice unroll(const Network& network, const Slice& slice) {
  UnrolledSlice unrolled{
      .contents = {slice.layer().population.name,
                   static_cast<std::uint32_t>(slice.neurons().size())},
      .axons_of = decltype(UnrolledSlice::axons_of)(network.populations().size())};
  for (std::size_t input = 0; input < slice.layer().inputs.size(); ++input) {
    add_axons(network, slice, input, unrolled);
  }
  return unrolled;
}

std::map<std::string, std::vector<double>> parameters_in(const Slice& slice, Step sample) {
  const Population& layer = slice.layer().population;
  std::map<std::string, std::vector<double>> parameters;
  for (const auto& [name, values] : layer.parameters) {
    const auto each = layer.sample_parameters.find(name);
    const NeuronValues& present =
        each == layer.sample_parameters.end() ? values : each->second->at(sample);
    parameters[name] =
        LocalValues<double>(present.localise(slice.neurons())).for_each_of(slice.neurons().size());
  }
  return parameters;
}

std::string weights_beyond_limits(const SliceContents& contents, const Limits& limits) {
  if (limits.weights) {
    for (const Axon& axon : contents.axons) {
      if (std::string why = outside_range(axon.weights, *limits.weights, "weights"); !why.empty()) {
        return why;
      }
    }
  }
  return "";
}

}  // namespace spikeloom::rtl
