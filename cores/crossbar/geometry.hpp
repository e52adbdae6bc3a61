#pragma once

#include <algorithm>

#include "cores/crossbar/settings.hpp"
#include "cores/kind/chip_contents.hpp"

namespace spikeloom::crossbar {

/// One core's array, and the wires and delays that follow from its size. docs/crossbar.md has the
/// formulas.
struct Geometry {
  double neurons = 0;
  double synapses_per_neuron = 0;
  double input_lines = 0;
  /// Two where a weight is the difference of two conductances.
  int devices_per_synapse = 1;

  double area_m2 = 0;
  /// To charge the wire of one synapse, and the wire that leaves one neuron.
  double inner_wire_j = 0;
  double outer_wire_j = 0;
  /// From its last input to its spikes' arrival at the end of their wires.
  double delay_s = 0;

  /// An input to `complete`, like the first four fields.
  Feed feed = Feed::binary;

  double longest_side() const { return std::max({neurons, synapses_per_neuron, input_lines}); }
};

/// Works out the area, the wires and the delay of `array`. The wire that leaves a neuron spans all
/// the cores of its layer if it is a dedicated one, and on a mesh only its own.
Geometry complete(const Settings& settings, Geometry array, double cores_spanned);

Geometry geometry_of(const Settings& settings, const ChipContents& contents, TileId core);
/// For one of its slices. A core that has one in each of several passes is as large as the largest.
Geometry geometry_of_slice(const Settings& settings, const ChipContents& contents,
                           const Placement& slice);

}  // namespace spikeloom::crossbar
