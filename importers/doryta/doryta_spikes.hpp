#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace spikeloom::doryta {

/// A current of 1 into a neuron.
struct InputSpike {
  std::int32_t neuron = 0;
  float time = 0;
};

bool is_spike_file(std::string_view bytes);
/// In the file's order, which is by neuron.
std::vector<InputSpike> read_spike_file(std::string_view bytes, const std::string& file);

}  // namespace spikeloom::doryta
