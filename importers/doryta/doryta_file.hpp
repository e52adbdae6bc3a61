#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "network/connectivity/convolution.hpp"

/// Doryta's model files, record by record. docs/file-formats.md gives the layout.
namespace spikeloom::doryta {

struct Neuron {
  float potential = 0;
  float rest = 0;
  float reset = 0;
  float threshold = 0;
  float tau = 0;
  float resistance = 0;
};

/// From one single-channel map to another.
struct MapConvolution {
  Range sources;
  Range targets;
  ConvolutionGeometry geometry;
  std::vector<float> kernel;
};

/// One neuron's weights to a range of targets.
struct DenseRow {
  std::int64_t source = 0;
  Range targets;
  std::vector<float> weights;
};

struct ModelFile {
  float tick = 0;
  std::vector<Range> groups;
  std::vector<Neuron> neurons;
  std::vector<MapConvolution> convolutions;
  std::vector<DenseRow> rows;
};

bool is_model_file(std::string_view bytes);
ModelFile read_model_file(std::string_view bytes, const std::string& file);

}  // namespace spikeloom::doryta
