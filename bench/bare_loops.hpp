#pragma once

#include <cstdint>

/// Loops that do a benchmark's arithmetic and nothing else: a practical limit on this computer.
/// Each returns a result, so that the compiler cannot drop the work.
namespace spikeloom::bench {

/// The Life network from a 20% fill, with two sums a cell and every cell scanned.
std::uint64_t bare_life(int size, int generations);

/// This many additions of weights to sums, in rows of 80 as in LeNet's second convolution.
std::uint64_t bare_synapses(std::uint64_t operations);

}  // namespace spikeloom::bench
