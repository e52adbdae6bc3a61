#pragma once

#include <string>

namespace spikeloom::bench {

/// Times this build and the program `other` in turn, on those of `compared_cases` whose name holds
/// `filter`. Both run with the mapping that `other` makes at grain 0. Throws if their spikes
/// differ.
void compare_with(const std::string& other, const std::string& filter);

/// Times this build on one thread beside two threads or two ranks, by the wall clock.
void compare_parallel_runs(const std::string& filter);

}  // namespace spikeloom::bench
