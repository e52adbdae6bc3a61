#pragma once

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
};

struct NirNetwork {
  Network network;
  PopulationId stimulus;
  PopulationId output;
  double output_unit = 1;
};

/// The graph's one Input node's shape. Throws InputError unless it has exactly one.
Extents nir_input_extents(const Hdf5File& file, const std::vector<NirNode>& nodes);

/// Throws InputError if the graph needs a `dt` or `reset` that is not given.
NirNetwork build_nir_network(const Hdf5File& file, const std::vector<NirNode>& nodes,
                             const NirReading& reading);

}  // namespace spikeloom::graphs
