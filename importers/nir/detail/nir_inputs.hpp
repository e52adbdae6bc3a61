#pragma once

#include <vector>
#include "importers/graphs/signal.hpp"
#include "importers/nir/nir_graph.hpp"

namespace spikeloom::graphs {

struct NirInput {
  std::size_t node = 0;
  Extents extents;
};

/// The graph's outermost Input nodes in alphabetical order. Their shapes lack any leading axes of
/// batch or time that the weights after them do not take. Throws InputError if there is none.
std::vector<NirInput> find_nir_inputs(const Hdf5File& file, const std::vector<NirNode>& nodes);

}  // namespace spikeloom::graphs
