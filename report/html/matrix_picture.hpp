#pragma once

#include "base/value.hpp"
#include "network/network.hpp"

namespace spikeloom {

/// A network's coupling matrix in cells, each with the share of its pairs of neurons that are
/// joined. Rows are targets. A large projection is sampled.
Value describe_matrix(const Network& network);

/// The names and sizes by which all views label the layers.
Value describe_layers(const Network& network);

}  // namespace spikeloom
