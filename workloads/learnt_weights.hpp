#pragma once

#include <string>
#include <vector>

#include "network/engine/recorder.hpp"

namespace spikeloom {

/// The files that a network's learning rules and probes of weights add to a folder of results.
std::vector<std::string> name_weight_files(const Network& network);

/// Adds those files, and the figures of each projection that learns, to a finished run's answer.
Answer with_learnt_weights(Answer answer, const Recorder& recorder);

}  // namespace spikeloom
