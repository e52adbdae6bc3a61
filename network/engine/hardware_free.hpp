#pragma once

#include <functional>
#include <vector>

#include "base/threads.hpp"
#include "network/engine/recorder.hpp"

namespace spikeloom {

/// Runs the driver's samples, or the first `most`, on the network alone, with one slice for each
/// population.
void run_hardware_free(const Network& network, Driver& driver, Recorder& recorder,
                       std::uint64_t most = ~std::uint64_t{0}, std::uint64_t seed = 0);

/// The same for all samples, with large layers divided between threads.
void run_hardware_free_on(const Threads& threads, const Network& network, Driver& driver,
                          Recorder& recorder, std::uint64_t seed);

/// Runs samples on one thread while `goes_on`. That is asked after each sample, and after each step
/// of the first. Returns the step at which each sample has ended.
std::vector<Step> run_hardware_free_while(const std::function<bool()>& goes_on,
                                          const Network& network, Driver& driver,
                                          Recorder& recorder, std::uint64_t seed);

}  // namespace spikeloom
