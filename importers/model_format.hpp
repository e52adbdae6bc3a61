#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "network/network.hpp"

namespace spikeloom {

enum class NeuronUpdate : std::uint8_t { on_input, every_step };

/// A network from another tool. Its populations are in the file's order, and the first is the
/// input.
struct ImportedModel {
  Network network;
  /// The length of a step, in the file's unit of time.
  double step_time = 1;
};

/// A file format for trained networks. Register one with `Registration<ModelFormat, YourFormat>`.
class ModelFormat {
 public:
  static constexpr std::string_view category = "model format";

  virtual ~ModelFormat() = default;

  virtual bool recognises(std::string_view bytes) const = 0;
  virtual ImportedModel read(std::string_view bytes, const std::string& file,
                             NeuronUpdate update) const = 0;
};

}  // namespace spikeloom
