#pragma once

#include <map>
#include <optional>
#include "importers/graphs/signal.hpp"
#include "importers/nir/nir_graph.hpp"
#include "importers/nir/nir_neurons.hpp"
#include "network/network.hpp"

namespace spikeloom::graphs {

/// What a NIR file leaves open.
struct NirReading {
  std::optional<double> dt;
  std::optional<Reset> reset;
  /// Real values travel as multiples of this.
  double resolution = 1;
  Step steps = 1;  ///< Of a sample.
  Population stimulus;
  double stimulus_unit = 1;
  std::size_t output = 0;  ///< A node.
  /// For nodes that depart from `reset` and the default rules, by their place in the order.
  std::map<std::size_t, NirNeuron> neurons{};
  /// The largest magnitude of each input. If empty, that of `stimulus`.
  std::vector<double> input_bounds{};
};

struct NirNetwork {
  Network network;
  PopulationId stimulus;
  PopulationId output;
  double output_unit = 1;
  /// One for each Input node, in alphabetical order. `stimulus` is the first.
  std::vector<PopulationId> stimuli{};
  /// If so, the value of an output's spike is a count.
  bool output_has_spikes = false;
};

/// The shape of one step of input. Several Input nodes lie side by side, in alphabetical order.
Extents nir_input_extents(const Hdf5File& file, const std::vector<NirNode>& nodes);

/// Throws InputError if the graph needs a `dt` or `reset` that is not given.
NirNetwork build_nir_network(const Hdf5File& file, const std::vector<NirNode>& nodes,
                             const NirReading& reading);

}  // namespace spikeloom::graphs
