#pragma once

#include <string>

#include "bench/cases.hpp"

namespace spikeloom::bench {

/// Times this build and the program `other` in turn, on the `compared_cases`. Both run with the
/// mapping that `other` makes at grain 0. Throws if their spikes differ.
void compare_with(const std::string& other, Selection& selection, std::size_t fewest_pairs);

/// Times this build on one thread beside two threads or two ranks, by the wall clock.
void compare_parallel_runs(Selection& selection);

/// Times larger runs beside smaller ones, and sweeps beside single runs.
void compare_sizes(Selection& selection);

}  // namespace spikeloom::bench
