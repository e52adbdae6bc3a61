#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/input_files.hpp"
#include "importers/nir/hdf5.hpp"
#include "network/connectivity/convolution.hpp"

namespace spikeloom::pilotnet {

/// Weights, biases, steps and pixels are all stored in 64ths.
inline constexpr double unit = 1.0 / 64;

struct TrainedLayer {
  std::string name;
  std::shared_ptr<const Connectivity> input;
  /// One for each channel.
  std::vector<double> bias;
  /// The quantisation step, or the sigma-delta threshold.
  double step = 0;
};

/// A chain of ReLU layers, the last of which is one neuron that gives the steering angle.
struct Weights {
  Shape input;
  double input_step = 0;
  std::vector<TrainedLayer> layers;
  /// If given, the angle is this times the tanh of the last sum. Otherwise it is that sum.
  std::optional<double> tanh_scale;
  /// For all layers, where their quantisation steps are too coarse to serve as thresholds.
  std::optional<double> sigma_delta_threshold;
};

/// Reads an .npz archive or a Lava .net file.
Weights read_weights(const FileName& file, InputFiles& files);
/// Whether a .net file is a chain of sigma-delta layers from an image to one output.
bool is_lava_pilotnet(const Hdf5File& net);

}  // namespace spikeloom::pilotnet
