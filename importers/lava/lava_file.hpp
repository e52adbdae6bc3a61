#pragma once

#include <optional>
#include <string>
#include <vector>
#include "importers/graphs/builder.hpp"
#include "importers/nir/hdf5.hpp"

namespace spikeloom::lava {

struct NeuronConfig {
  enum class Kind : std::uint8_t { cuba, sigma_delta, sigma };

  Kind kind = Kind::cuba;
  double threshold = 0;  ///< The file's vThMant.
  // In 4096ths.
  double current_decay = 0;
  double potential_decay = 0;
};

/// A layer of a .net file, as lava-dl exports it.
struct StoredLayer {
  enum class Kind : std::uint8_t { input, dense, convolution };

  std::string name;
  Kind kind = Kind::input;
  graphs::Extents shape;  ///< By channel, row and column, or fewer axes.
  /// An input layer may have none.
  std::optional<NeuronConfig> neuron;
  /// Of a dense layer, it has only the weights. Of an input layer, it has one or none.
  graphs::Kernel kernel;
  std::vector<double> recurrent_weights;
  std::vector<double> bias;
  Hdf5File::Dataset delays;
};

struct StoredNetwork {
  std::string file;
  graphs::Extents input;
  std::vector<StoredLayer> layers;  ///< Those with neurons.
  std::vector<std::string> warnings;
};

bool is_lava_file(const Hdf5File& file);

/// Throws InputError for a kind of layer or neuron that it does not know.
StoredNetwork read_lava_file(const Hdf5File& file);

}  // namespace spikeloom::lava
