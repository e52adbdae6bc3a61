#pragma once

#include "network/engine/recorder.hpp"

namespace spikeloom {

/// Runs the driver's samples, or the first `most`, on the network alone, with one slice for each
/// population.
void run_hardware_free(const Network& network, Driver& driver, Recorder& recorder,
                       std::uint64_t most = ~std::uint64_t{0}, std::uint64_t seed = 0);

}  // namespace spikeloom
