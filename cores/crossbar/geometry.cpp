#include "cores/crossbar/geometry.hpp"

#include <algorithm>
#include <cmath>

#include "cores/crossbar/devices.hpp"

namespace spikeloom::crossbar {
namespace {

/// As in the paper, a core has a line for each neuron of one core of each layer that feeds it.
double published_input_lines(const ChipContents& contents, PopulationId layer) {
  std::int64_t lines = 0;
  for (const Projection& input : contents.network.inputs_of(layer)) {
    std::int64_t largest = 0;
    for (const Placement* source : contents.of_layer[input.source]) {
      largest = std::max(largest, source->neurons.size());
    }
    lines += largest;
  }
  return static_cast<double>(std::max<std::int64_t>(lines, 1));
}

Geometry array_for(const Settings& settings, const ChipContents& contents, const Placement& slice) {
  std::int64_t synapses = 0;
  for (const Projection& input : contents.network.inputs_of(slice.population)) {
    synapses += input.connectivity->count_synapses(slice.neurons);
  }
  const bool has_pairs = contents.numerics == Numerics::device &&
                         needs_pairs(settings.limits, contents.network, slice.population);
  return {.neurons = static_cast<double>(slice.neurons.size()),
          .synapses_per_neuron = ratio(synapses, slice.neurons.size()),
          .input_lines = published_input_lines(contents, slice.population),
          .devices_per_synapse = has_pairs ? 2 : 1,
          .feed = feed_of(contents.network, slice.population)};
}

}  // namespace

Geometry complete(const Settings& settings, Geometry array, double cores_spanned) {
  if (settings.columns) {
    array.neurons = static_cast<double>(*settings.columns);
  }
  if (settings.rows) {
    array.input_lines = array.synapses_per_neuron = static_cast<double>(*settings.rows);
  }
  const double synapse_area = array.devices_per_synapse * settings.synapse.area.value;
  const double rows = std::max(array.input_lines, array.synapses_per_neuron);
  array.area_m2 =
      settings.area_factor * array.neurons * (settings.neuron.area.value + rows * synapse_area) +
      (rows + array.neurons) * settings.peripherals.line_area.value +
      settings.converters.area_m2(rows, array.neurons);

  const double inner_length = std::sqrt(synapse_area * array.synapses_per_neuron * array.neurons);
  const double outer_length = std::sqrt(array.area_m2 * cores_spanned);
  const double farads_per_metre = settings.wire.capacitance.value;
  const double neuron_volts = settings.neuron.voltage.value;
  array.inner_wire_j =
      farads_per_metre * inner_length * std::pow(settings.synapse.voltage.value, 2);
  array.outer_wire_j = farads_per_metre * outer_length * std::pow(neuron_volts, 2);
  array.delay_s = settings.neuron.delay.value + settings.synapse.delay.value +
                  settings.peripherals.delay.value +
                  settings.wire.delay.value * inner_length / settings.wire.reference_length.value +
                  farads_per_metre * outer_length * neuron_volts / settings.neuron_current.value;
  const auto passes = static_cast<double>(settings.converters.passes(array.feed));
  array.delay_s = passes * (array.delay_s + settings.converters.delay_s(array.feed, array.neurons));
  return array;
}

Geometry geometry_of(const Settings& settings, const ChipContents& contents, TileId core) {
  std::vector<Geometry> arrays;
  for (const Placement* slice : contents.on_core[core]) {
    arrays.push_back(geometry_of_slice(settings, contents, *slice));
  }
  return arrays.empty() ? complete(settings, {}, 1)
                        : std::ranges::max(arrays, {}, &Geometry::area_m2);
}

Geometry geometry_of_slice(const Settings& settings, const ChipContents& contents,
                           const Placement& slice) {
  const std::size_t cores =
      contents.interconnect == Interconnect::wires ? contents.of_layer[slice.population].size() : 1;
  return complete(settings, array_for(settings, contents, slice), static_cast<double>(cores));
}

}  // namespace spikeloom::crossbar
