#pragma once

#include "workloads/samples/sample_sources.hpp"

namespace spikeloom {

/// Cuts a Doryta spike file into samples: as many as the settings ask for, or else up to the one
/// with the last spike. The file numbers neurons through all the network's populations.
SampleSource make_spike_source(std::string_view bytes, const InputSettings& input,
                               const Timeline& timeline, Network& network);

}  // namespace spikeloom
