#pragma once

#include <string>
#include <vector>
#include "importers/nir/hdf5.hpp"

namespace spikeloom::graphs {

struct NirEdge {
  std::size_t source = 0;
  /// If so, it delivers the previous step's value.
  bool closes_cycle = false;
  /// Whether its source comes later in the order. In a cycle with a Delay, that adds no step.
  bool is_backward = false;
};

struct NirNode {
  /// In a nested graph, "outer.inner".
  std::string name;
  std::string type;
  std::string path;  ///< Of its group in the file.
  bool is_nested = false;
  std::vector<NirEdge> inputs;
  /// Whether a cycle without a Delay begins here, and at another node too.
  bool shares_cycle_entry = false;
};

/// All nodes of all levels, each after those that feed it within the step. Throws InputError for an
/// edge to a node that does not exist.
std::vector<NirNode> read_nir_graph(const Hdf5File& file);

}  // namespace spikeloom::graphs
