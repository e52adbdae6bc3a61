#pragma once

#include <string>

#include "bench/pairs.hpp"

namespace spikeloom::bench {

/// What goes before a command to run it on so many ranks.
Command launcher_of(int ranks);

/// Lines with the peak memory of each rank, for a large board on one, two and four ranks.
std::string measure_memory_of_ranks();

/// With this first argument, the benchmark program stands between the launcher and one rank.
inline constexpr const char* watch_rank_flag = "--watch-rank";
/// Runs the rank's command, and prints its number and its peak memory.
void watch_rank(const Command& command);

}  // namespace spikeloom::bench
