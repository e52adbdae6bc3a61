#pragma once

#include "workloads/engine/recorder.hpp"

namespace spikeloom {

/// Runs all the driver's samples on the network alone, with one slice for each population.
void run_hardware_free(const Network& network, Driver& driver, Recorder& recorder);

}  // namespace spikeloom
