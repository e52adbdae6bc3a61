#pragma once

#include <vector>

#include "importers/doryta/doryta_file.hpp"

namespace spikeloom::doryta {

struct Layer {
  Range neurons;
  Shape shape;
};

/// Doryta stores each feature map as a group of its own. This joins neighbouring maps of one size
/// that are fed in the same way into the channels of one layer.
std::vector<Layer> find_layers(const ModelFile& model);

/// The position in `layers` of the one that holds a neuron.
std::size_t layer_of(const std::vector<Layer>& layers, std::int64_t neuron);

}  // namespace spikeloom::doryta
