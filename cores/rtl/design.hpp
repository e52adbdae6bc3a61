#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "cores/rtl/interface.hpp"

namespace spikeloom::rtl {

/// What `spikeloom_add_rtl_core` has compiled.
struct Design {
  std::string top;
  /// The neuron models that it computes.
  std::vector<std::string> models;
  // Its parameters.
  std::int64_t neurons = 0;
  std::int64_t slices = 0;
  std::int64_t slots = 0;
  std::int64_t words = 0;
  std::string waveform_extension;
  /// By the number of lanes. A build without Verilator has null functions.
  std::map<std::int64_t, std::unique_ptr<Block> (*)(Pins&)> makers;
};

}  // namespace spikeloom::rtl
