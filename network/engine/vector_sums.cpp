#include "network/engine/vector_sums.hpp"

#include <array>
#include <bit>
#include <utility>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "network/engine/vector_sums.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spikeloom::vector_sums::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// How a weight is multiplied by a spike's value.
enum class Product : std::uint8_t { none, full, low_halves };

template <Product How, typename Word>
HWY_INLINE void add_row(Word* HWY_RESTRICT sums, const Word* HWY_RESTRICT weights,
                        std::size_t length, Word value) {
  const hn::ScalableTag<Word> tag;
  const auto reached = hn::Set(tag, 1);
  std::size_t i = 0;
  for (; i + hn::Lanes(tag) <= length; i += hn::Lanes(tag)) {
    auto terms = hn::LoadU(tag, weights + i);
    if constexpr (How == Product::low_halves && sizeof(Word) == 8 && HWY_TARGET != HWY_SCALAR) {
      const hn::Repartition<std::int32_t, decltype(tag)> halves;
      terms = hn::MulEven(hn::BitCast(halves, terms), hn::BitCast(halves, hn::Set(tag, value)));
    } else if constexpr (How != Product::none) {
      terms = hn::Mul(terms, hn::Set(tag, value));
    }
    hn::StoreU(hn::Or(hn::Add(hn::LoadU(tag, sums + i), terms), reached), tag, sums + i);
  }
  HWY_UNROLL(4)
  for (; i < length; ++i) {
    sums[i] = (sums[i] + (How == Product::none ? weights[i] : weights[i] * value)) | 1;
  }
}

template <Product How, typename Word>
HWY_INLINE void add_weight_block(Sums<Word> sums, const Word* weights,
                                 const WeightBlock& weight_block, std::size_t length,
                                 WeightBlockStrides strides) {
  const Word value = weight_block.value;
  std::size_t first = weight_block.first_sum;
  weights += weight_block.first_weight;
  for (std::uint32_t rows = weight_block.rows; rows > 0; --rows) {
    add_row<How>(sums.words + first, weights, length, value);
    sums.changed_blocks[first / block_size] = 1;
    sums.changed_blocks[(first + length - 1) / block_size] = 1;
    for (std::size_t offset = block_size; offset < length; offset += block_size) {
      sums.changed_blocks[(first + offset) / block_size] = 1;
    }
    first += strides.sums;
    weights += strides.weights;
  }
}

template <typename Word>
HWY_INLINE void add_weight_blocks(Sums<Word> sums, Weights<Word> all,
                                  std::span<const WeightBlock> weight_blocks,
                                  WeightBlockStrides strides) {
  const Word* weights = all.words;
  // For single synapses and the usual kernels the loops would cost more than the additions, so
  // those lengths are passed as constants, for the compiler to unroll.
  for (const WeightBlock& weight_block : weight_blocks) {
    if ((weight_block.length | weight_block.rows) == 1) {
      Word& sum = sums.words[weight_block.first_sum];
      sum = (sum + weights[weight_block.first_weight] * weight_block.value) | 1;
      sums.changed_blocks[weight_block.first_sum / block_size] = 1;
    } else if (weight_block.value != 1 && all.fit_32_bits) {
      add_weight_block<Product::low_halves>(sums, weights, weight_block, weight_block.length,
                                            strides);
    } else if (weight_block.value != 1) {
      add_weight_block<Product::full>(sums, weights, weight_block, weight_block.length, strides);
    } else if (weight_block.length == 1) {
      add_weight_block<Product::none>(sums, weights, weight_block, 1, strides);
    } else if (weight_block.length == 3) {
      add_weight_block<Product::none>(sums, weights, weight_block, 3, strides);
    } else if (weight_block.length == 5) {
      add_weight_block<Product::none>(sums, weights, weight_block, 5, strides);
    } else {
      add_weight_block<Product::none>(sums, weights, weight_block, weight_block.length, strides);
    }
  }
}

/// A bit for each sum of a block that a synapse has reached. Highway's Compress would list them
/// directly, but in version 1.0 it copies a table to the stack on every call.
template <typename Word>
HWY_INLINE std::uint64_t reached_in(const Word* block) {
  const hn::CappedTag<Word, 8> tag;
  std::uint64_t reached = 0;
  HWY_UNROLL(16)
  for (std::size_t i = 0; i < block_size; i += hn::Lanes(tag)) {
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(tag, hn::TestBit(hn::LoadU(tag, block + i), hn::Set(tag, 1)), bits.data());
    reached |= std::uint64_t{bits[0]} << i;
  }
  return reached;
}

/// Lists the set bits in whole batches, past the end if need be, which spares most of the
/// mispredicted branches of an exact loop. Returns how many there are.
HWY_INLINE std::size_t list_bits(std::uint64_t bits, std::size_t first, std::uint32_t* listed) {
  constexpr std::size_t batch = 16;
  const std::size_t count = std::popcount(bits);
  for (std::size_t start = 0; start < count; start += batch) {
    HWY_UNROLL(16)
    for (std::size_t i = 0; i < batch; ++i) {
      listed[start + i] = static_cast<std::uint32_t>(first + std::countr_zero(bits));
      bits &= bits - 1;
    }
  }
  return count;
}

template <typename Word>
HWY_INLINE std::size_t drain_blocks(Sums<Word> sums, Listing listing) {
  std::size_t count = 0;
  for (std::size_t block = 0; block < sums.changed_blocks.size(); ++block) {
    if (std::exchange(sums.changed_blocks[block], 0) != 0) {
      const std::size_t first = block * block_size;
      count += list_bits(reached_in(sums.words + first), first, listing.neurons + count);
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    const Word sum = std::exchange(sums.words[listing.neurons[i]], 0);
    listing.input[i] = static_cast<double>(sum >> 1) * listing.unit;
  }
  return count;
}

// Highway dispatches to functions, not templates.
void add_narrow(Sums<std::int32_t> sums, Weights<std::int32_t> weights,
                std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  add_weight_blocks(sums, weights, weight_blocks, strides);
}

void add_wide(Sums<std::int64_t> sums, Weights<std::int64_t> weights,
              std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  add_weight_blocks(sums, weights, weight_blocks, strides);
}

std::size_t drain_narrow(Sums<std::int32_t> sums, Listing listing) {
  return drain_blocks(sums, listing);
}

std::size_t drain_wide(Sums<std::int64_t> sums, Listing listing) {
  return drain_blocks(sums, listing);
}

}  // namespace spikeloom::vector_sums::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spikeloom::vector_sums {

HWY_EXPORT(add_narrow);
HWY_EXPORT(add_wide);
HWY_EXPORT(drain_narrow);
HWY_EXPORT(drain_wide);

void add(Sums<std::int32_t> sums, Weights<std::int32_t> weights,
         std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  HWY_DYNAMIC_DISPATCH(add_narrow)(sums, weights, weight_blocks, strides);
}

void add(Sums<std::int64_t> sums, Weights<std::int64_t> weights,
         std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  HWY_DYNAMIC_DISPATCH(add_wide)(sums, weights, weight_blocks, strides);
}

std::size_t drain(Sums<std::int32_t> sums, Listing listing) {
  return HWY_DYNAMIC_DISPATCH(drain_narrow)(sums, listing);
}

std::size_t drain(Sums<std::int64_t> sums, Listing listing) {
  return HWY_DYNAMIC_DISPATCH(drain_wide)(sums, listing);
}

}  // namespace spikeloom::vector_sums
#endif
