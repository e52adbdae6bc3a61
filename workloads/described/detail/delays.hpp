#pragma once

#include <functional>
#include "base/input_files.hpp"
#include "base/random.hpp"
#include "base/settings/node.hpp"
#include "network/connectivity/connectivity.hpp"
#include "network/spike.hpp"

namespace spikeloom::described {

inline constexpr Step longest_delay = 1'000'000;

/// Each synapse's delay, from a list for the sources, a matrix, a file of either, or a range.
std::function<Step(const Synapse&)> read_delays(const Node& node, std::int64_t sources,
                                                std::int64_t targets, const RandomStream& random,
                                                InputFiles& files);

}  // namespace spikeloom::described
