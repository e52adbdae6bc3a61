#include "network/engine/vector_sums.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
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

/// Whether loads and stores can leave some lanes out at no cost.
constexpr bool has_cheap_masks = HWY_TARGET <= HWY_AVX3 && HWY_ARCH_X86 && !HWY_MEM_OPS_MIGHT_FAULT;

template <Product How, typename Word>
HWY_INLINE auto times(hn::Vec<hn::ScalableTag<Word>> weights, Word value) {
  const hn::ScalableTag<Word> tag;
  if constexpr (How == Product::low_halves && sizeof(Word) == 8 && HWY_TARGET != HWY_SCALAR) {
    const hn::Repartition<std::int32_t, decltype(tag)> halves;
    return hn::MulEven(hn::BitCast(halves, weights), hn::BitCast(halves, hn::Set(tag, value)));
  } else if constexpr (How != Product::none) {
    return hn::Mul(weights, hn::Set(tag, value));
  } else {
    return weights;
  }
}

template <Product How, typename Sum, typename Weight>
HWY_INLINE void add_one_by_one(Sum* HWY_RESTRICT sums, const Weight* HWY_RESTRICT weights,
                               std::size_t length, Weight value) {
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < length; ++i) {
    const Weight term = How == Product::none ? weights[i] : weights[i] * value;
    sums[i] = static_cast<Sum>((sums[i] + term) | 1);
  }
}

template <Product How, typename Word>
HWY_INLINE void add_row(Word* HWY_RESTRICT sums, const Word* HWY_RESTRICT weights,
                        std::size_t length, Word value) {
  const hn::ScalableTag<Word> tag;
  const auto reached = hn::Set(tag, 1);
  std::size_t i = 0;
  for (; i + hn::Lanes(tag) <= length; i += hn::Lanes(tag)) {
    const auto terms = times<How>(hn::LoadU(tag, weights + i), value);
    hn::StoreU(hn::Or(hn::Add(hn::LoadU(tag, sums + i), terms), reached), tag, sums + i);
  }
  // Short rows often overlap the last one's store, which a vector could not load at once.
  constexpr std::size_t short_row = 5;
  if (has_cheap_masks && length > short_row) {
    const auto rest = hn::FirstN(tag, length - i);
    const auto terms = times<How>(hn::MaskedLoad(rest, tag, weights + i), value);
    const auto added = hn::Add(hn::MaskedLoad(rest, tag, sums + i), terms);
    hn::BlendedStore(hn::Or(added, reached), rest, tag, sums + i);
  } else {
    add_one_by_one<How>(sums + i, weights + i, length - i, value);
  }
}

template <Product How>
HWY_INLINE void add_row(std::int16_t* HWY_RESTRICT sums, const std::int32_t* HWY_RESTRICT weights,
                        std::size_t length, std::int32_t value) {
  const hn::CappedTag<std::int32_t, 8> wide;
  const hn::Rebind<std::int16_t, decltype(wide)> tag;
  std::size_t i = 0;
  for (; i + hn::Lanes(tag) <= length; i += hn::Lanes(tag)) {
    const auto terms = hn::Mul(hn::DemoteTo(tag, hn::LoadU(wide, weights + i)),
                               hn::Set(tag, static_cast<std::int16_t>(value)));
    hn::StoreU(hn::Or(hn::Add(hn::LoadU(tag, sums + i), terms), hn::Set(tag, 1)), tag, sums + i);
  }
  add_one_by_one<How>(sums + i, weights + i, length - i, value);
}

template <Product How, typename Sum, typename Weight>
HWY_INLINE void add_weight_block(Sums<Sum> sums, const Weight* weights,
                                 const WeightBlock& weight_block, std::size_t length,
                                 WeightBlockStrides strides) {
  const Weight value = weight_block.value;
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

template <typename Sum, typename Weight>
HWY_INLINE void add_weight_blocks(Sums<Sum> sums, Weights<Weight> all,
                                  std::span<const WeightBlock> weight_blocks,
                                  WeightBlockStrides strides) {
  const Weight* weights = all.words;
  // For single synapses and the usual kernels the loops would cost more than the additions, so
  // those lengths are passed as constants, for the compiler to unroll.
  for (const WeightBlock& weight_block : weight_blocks) {
    if ((weight_block.length | weight_block.rows) == 1) {
      add_one_by_one<Product::full>(sums.words + weight_block.first_sum,
                                    weights + weight_block.first_weight, 1,
                                    Weight{weight_block.value});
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

/// Vectors are capped at this length, which every row of a stencil's targets reaches.
constexpr std::size_t most_lanes = 32;

/// For one vector of targets, whose windows begin at `sources`. The lanes before `first` overlap
/// the previous vector, which has added their windows already.
template <typename Sum>
HWY_INLINE void add_windows(Sum* sums, const std::int32_t* weights, const Stencil& stencil,
                            const std::int16_t* sources, std::size_t first) {
  const hn::CappedTag<Sum, most_lanes> tag;
  const hn::Rebind<std::int16_t, decltype(tag)> plane_tag;
  auto total = hn::Zero(tag);
  auto any_source = hn::Zero(tag);
  weights += static_cast<std::size_t>(stencil.window_rows) * stencil.window_columns;
  HWY_UNROLL(3)
  for (std::size_t row = 0; row < stencil.window_rows; ++row) {
    HWY_UNROLL(3)
    for (std::size_t column = 0; column < stencil.window_columns; ++column) {
      const auto loaded = hn::LoadU(plane_tag, sources + row * stencil.plane_columns() + column);
      auto values = hn::Zero(tag);
      if constexpr (sizeof(Sum) == sizeof(*sources)) {
        values = loaded;
      } else {
        values = hn::PromoteTo(tag, loaded);
      }
      total = hn::Add(total, hn::Mul(values, hn::Set(tag, static_cast<Sum>(*--weights))));
      any_source = hn::Or(any_source, values);
    }
  }
  const auto reached = hn::Min(any_source, hn::Set(tag, 1));
  const auto fresh = hn::IfThenZeroElse(hn::FirstN(tag, first), total);
  hn::StoreU(hn::Or(hn::Add(hn::LoadU(tag, sums), fresh), reached), tag, sums);
}

/// A row's last vector overlaps the one before.
template <typename Sum>
HWY_INLINE void slide_windows(Sum* HWY_RESTRICT sums, const std::int32_t* HWY_RESTRICT weights,
                              Stencil stencil, const std::int16_t* plane) {
  const std::size_t lanes = hn::Lanes(hn::CappedTag<Sum, most_lanes>());
  // Column by column, the overlapping store is long done when it is loaded.
  for (std::size_t column = 0; column < stencil.columns; column += lanes) {
    const std::size_t start = std::min(column, stencil.columns - lanes);
    for (std::size_t row = 0; row < stencil.rows; ++row) {
      add_windows(sums + row * stencil.columns + start, weights, stencil,
                  plane + row * stencil.plane_columns() + start, column - start);
    }
  }
}

template <typename Sum>
HWY_INLINE void add_stencil(Sums<Sum> sums, const std::int32_t* weights, Stencil stencil,
                            const std::int16_t* plane) {
  constexpr std::uint32_t band = 16;  // Rows that stay in the host's cache together.
  for (std::uint32_t row = 0; row < stencil.rows; row += band) {
    Sum* const targets = sums.words + std::size_t{row} * stencil.columns;
    const std::int16_t* const sources = plane + row * stencil.plane_columns();
    Stencil part = stencil;
    part.rows = std::min(band, stencil.rows - row);
    // The usual window is passed as constants, for the compiler to unroll.
    if (stencil.window_rows == 3 && stencil.window_columns == 3) {
      slide_windows(targets, weights, {part.rows, part.columns, 3, 3}, sources);
    } else {
      slide_windows(targets, weights, part, sources);
    }
  }
  std::ranges::fill(sums.changed_blocks, 1);
}

/// A bit for each sum of a block for which `test` holds. Highway's Compress would list them
/// directly, but in version 1.0 it copies a table to the stack on every call.
template <typename Word>
HWY_INLINE std::uint64_t test_block(const Word* block, auto test) {
  static_assert(std::endian::native == std::endian::little);
  const hn::CappedTag<Word, most_lanes> tag;
  std::uint64_t passed = 0;
  HWY_UNROLL(16)
  for (std::size_t i = 0; i < block_size; i += hn::Lanes(tag)) {
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(tag, test(tag, hn::LoadU(tag, block + i)), bits.data());
    passed |= std::bit_cast<std::uint64_t>(bits) << i;
  }
  return passed;
}

struct IsReached {
  HWY_INLINE auto operator()(auto tag, auto sums) const {
    return hn::TestBit(sums, hn::Set(tag, 1));
  }
};

template <typename Word>
struct IsAbove {
  Word word;

  HWY_INLINE auto operator()(auto tag, auto sums) const { return hn::Gt(sums, hn::Set(tag, word)); }
};

/// Lists the sums of the set bits in whole batches, past the end if need be, which spares most of
/// the mispredicted branches of an exact loop. Returns how many there are.
template <typename Word>
HWY_INLINE std::size_t list_sums(std::uint64_t bits, const Word* sums, std::size_t first,
                                 Listing listing) {
  constexpr std::size_t batch = 8;
  const std::size_t count = std::popcount(bits);
  for (std::size_t start = 0; start < count; start += batch) {
    HWY_UNROLL(8)
    for (std::size_t i = start; i < start + batch; ++i) {
      const std::size_t neuron = first + std::countr_zero(bits) % block_size;
      listing.neurons[i] = static_cast<std::uint32_t>(neuron);
      listing.input[i] = static_cast<double>(sums[neuron] >> 1) * listing.unit;
      bits &= bits - 1;
    }
  }
  return count;
}

/// The largest word, flag included, whose number is at most `level`. A reached sum is odd, and so
/// above the least of all words.
template <typename Word>
HWY_INLINE Word word_at_most(double level, double unit) {
  constexpr double limit = static_cast<double>(std::numeric_limits<Word>::min()) / -2;
  const double steps = std::floor(level / unit);
  if (steps >= limit) {
    return std::numeric_limits<Word>::max();
  }
  return steps >= -limit ? static_cast<Word>(2 * static_cast<Word>(steps) + 1)
                         : std::numeric_limits<Word>::min();
}

template <typename Word>
HWY_INLINE Drained drain_blocks(Sums<Word> sums, Listing listing, double level) {
  const hn::ScalableTag<Word> tag;
  const IsAbove<Word> is_above{word_at_most<Word>(level, listing.unit)};
  Drained drained;
  for (std::size_t block = 0; block < sums.changed_blocks.size(); ++block) {
    if (std::exchange(sums.changed_blocks[block], 0) == 0) {
      continue;
    }
    Word* const words = sums.words + block * block_size;
    const std::uint64_t reached = test_block(words, IsReached{});
    drained.reached += std::popcount(reached);
    drained.listed +=
        list_sums(reached & test_block(words, is_above), sums.words, block * block_size,
                  {listing.neurons + drained.listed, listing.input + drained.listed, listing.unit});
    HWY_UNROLL(8)
    for (std::size_t i = 0; i < block_size; i += hn::Lanes(tag)) {
      hn::StoreU(hn::Zero(tag), tag, words + i);
    }
  }
  return drained;
}

// Highway dispatches to functions, not templates.
void add_short(Sums<std::int16_t> sums, Weights<std::int32_t> weights,
               std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  add_weight_blocks(sums, weights, weight_blocks, strides);
}

void add_narrow(Sums<std::int32_t> sums, Weights<std::int32_t> weights,
                std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  add_weight_blocks(sums, weights, weight_blocks, strides);
}

void add_wide(Sums<std::int64_t> sums, Weights<std::int64_t> weights,
              std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  add_weight_blocks(sums, weights, weight_blocks, strides);
}

void add_short_stencil(Sums<std::int16_t> sums, const std::int32_t* weights, const Stencil& stencil,
                       const std::int16_t* plane) {
  add_stencil(sums, weights, stencil, plane);
}

void add_narrow_stencil(Sums<std::int32_t> sums, const std::int32_t* weights,
                        const Stencil& stencil, const std::int16_t* plane) {
  add_stencil(sums, weights, stencil, plane);
}

Drained drain_short(Sums<std::int16_t> sums, Listing listing, double level) {
  return drain_blocks(sums, listing, level);
}

Drained drain_narrow(Sums<std::int32_t> sums, Listing listing, double level) {
  return drain_blocks(sums, listing, level);
}

Drained drain_wide(Sums<std::int64_t> sums, Listing listing, double level) {
  return drain_blocks(sums, listing, level);
}

}  // namespace spikeloom::vector_sums::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spikeloom::vector_sums {

HWY_EXPORT(add_short);
HWY_EXPORT(add_narrow);
HWY_EXPORT(add_wide);
HWY_EXPORT(add_short_stencil);
HWY_EXPORT(add_narrow_stencil);
HWY_EXPORT(drain_short);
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

void add(Sums<std::int16_t> sums, Weights<std::int32_t> weights,
         std::span<const WeightBlock> weight_blocks, WeightBlockStrides strides) {
  HWY_DYNAMIC_DISPATCH(add_short)(sums, weights, weight_blocks, strides);
}

void add(Sums<std::int16_t> sums, const std::int32_t* weights, const Stencil& stencil,
         const std::int16_t* plane) {
  HWY_DYNAMIC_DISPATCH(add_short_stencil)(sums, weights, stencil, plane);
}

void add(Sums<std::int32_t> sums, const std::int32_t* weights, const Stencil& stencil,
         const std::int16_t* plane) {
  HWY_DYNAMIC_DISPATCH(add_narrow_stencil)(sums, weights, stencil, plane);
}

Drained drain_above(Sums<std::int16_t> sums, Listing listing, double level) {
  return HWY_DYNAMIC_DISPATCH(drain_short)(sums, listing, level);
}

Drained drain_above(Sums<std::int32_t> sums, Listing listing, double level) {
  return HWY_DYNAMIC_DISPATCH(drain_narrow)(sums, listing, level);
}

Drained drain_above(Sums<std::int64_t> sums, Listing listing, double level) {
  return HWY_DYNAMIC_DISPATCH(drain_wide)(sums, listing, level);
}

std::size_t drain(Sums<std::int32_t> sums, Listing listing) {
  return drain_above(sums, listing, -std::numeric_limits<double>::infinity()).listed;
}

std::size_t drain(Sums<std::int64_t> sums, Listing listing) {
  return drain_above(sums, listing, -std::numeric_limits<double>::infinity()).listed;
}

}  // namespace spikeloom::vector_sums
#endif
