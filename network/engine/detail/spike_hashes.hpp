#pragma once

#include <cstdint>
#include <span>

#include "network/spike.hpp"

namespace spikeloom {

/// The sum of one hash for each spike's neuron and value. `when` stands for their step and layer.
std::uint64_t add_up_hashes(std::span<const Spike> spikes, const Shape& shape, std::uint64_t when);

}  // namespace spikeloom
