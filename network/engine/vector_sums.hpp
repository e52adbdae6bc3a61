#pragma once

#include <cstdint>
#include <span>

#include "network/connectivity/connectivity.hpp"

/// The vector loops behind `Accumulator`. They pick the host's best instruction set at run time.
namespace spikeloom::vector_sums {

/// Sums are flagged as changed in blocks of this many, so that reading them follows activity.
inline constexpr std::uint32_t block_size = 64;

template <typename Word>
struct Sums {
  Word* words;
  std::span<std::uint8_t> changed_blocks;
};

template <typename Word>
struct Weights {
  const Word* words;
  bool fit_32_bits;
};

/// Where reached neurons are listed. Both arrays have room for all the blocks.
struct Listing {
  std::uint32_t* neurons;
  double* input;
  double unit;
};

void add(Sums<std::int32_t> sums, Weights<std::int32_t> weights,
         std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides);
void add(Sums<std::int64_t> sums, Weights<std::int64_t> weights,
         std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides);

void add(Sums<std::int16_t> sums, Weights<std::int32_t> weights,
         std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides);

/// Adds what a plane of sources gives each target. No value in it may be negative, and a row has
/// at least 32 targets.
void add(Sums<std::int16_t> sums, const std::int32_t* weights, const Stencil& stencil,
         const std::int16_t* plane);
void add(Sums<std::int32_t> sums, const std::int32_t* weights, const Stencil& stencil,
         const std::int16_t* plane);

struct Drained {
  std::size_t reached = 0;
  std::size_t listed = 0;
};

/// As `drain`, but it lists only those whose input is above `level`.
Drained drain_above(Sums<std::int16_t> sums, Listing listing, double level);
Drained drain_above(Sums<std::int32_t> sums, Listing listing, double level);
Drained drain_above(Sums<std::int64_t> sums, Listing listing, double level);

/// Lists the neurons that a synapse reached, clears their sums, and returns how many there are.
std::size_t drain(Sums<std::int32_t> sums, Listing listing);
std::size_t drain(Sums<std::int64_t> sums, Listing listing);

}  // namespace spikeloom::vector_sums
