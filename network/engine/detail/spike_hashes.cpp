#include "network/engine/detail/spike_hashes.hpp"

#include "base/random.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "network/engine/detail/spike_hashes.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spikeloom::HWY_NAMESPACE {

std::uint64_t add_up_spike_hashes(std::span<const Spike> spikes, const Shape& shape,
                                  std::uint64_t when) {
  std::uint64_t sum = 0;
  // Only AVX-512 multiplies 64-bit lanes in one instruction. Other targets use the scalar loop.
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  namespace hn = hwy::HWY_NAMESPACE;
  static_assert(sizeof(Spike) == 2 * sizeof(std::uint64_t));
  const hn::ScalableTag<std::uint64_t> tag;
  const auto low_half = hn::Set(tag, 0xFFFF'FFFF);
  auto sums = hn::Zero(tag);
  for (; spikes.size() >= hn::Lanes(tag); spikes = spikes.subspan(hn::Lanes(tag))) {
    const auto* words = reinterpret_cast<const std::uint64_t*>(spikes.data());
    const auto first = hn::LoadU(tag, words);
    const auto second = hn::LoadU(tag, words + hn::Lanes(tag));
    const auto channel_and_row = hn::InterleaveLower(tag, first, second);
    const auto column_and_value = hn::InterleaveUpper(tag, first, second);
    auto bits = (channel_and_row & low_half) * hn::Set(tag, shape.positions()) +
                hn::ShiftRight<32>(channel_and_row) * hn::Set(tag, shape.columns) +
                (column_and_value & low_half);
    bits = (hn::Set(tag, when) + bits * hn::Set(tag, golden_step)) ^
           hn::AndNot(low_half, column_and_value);
    bits = (bits ^ hn::ShiftRight<30>(bits)) * hn::Set(tag, scramble_factors[0]);
    bits = (bits ^ hn::ShiftRight<27>(bits)) * hn::Set(tag, scramble_factors[1]);
    sums += bits ^ hn::ShiftRight<31>(bits);
  }
  sum = hn::GetLane(hn::SumOfLanes(tag, sums));
#endif
  for (const Spike& spike : spikes) {
    const std::uint64_t value = static_cast<std::uint32_t>(spike.value);
    sum += scramble((when + shape.number(spike.at) * golden_step) ^ (value << 32));
  }
  return sum;
}

}  // namespace spikeloom::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spikeloom {

HWY_EXPORT(add_up_spike_hashes);

std::uint64_t add_up_hashes(std::span<const Spike> spikes, const Shape& shape, std::uint64_t when) {
  return HWY_DYNAMIC_DISPATCH(add_up_spike_hashes)(spikes, shape, when);
}

}  // namespace spikeloom
#endif
