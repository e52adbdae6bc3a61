#include "network/neurons/lif_update.hpp"

#include <algorithm>
#include <array>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "network/neurons/lif_update.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace spikeloom::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

constexpr std::size_t most_lanes = 8;

template <typename Tag, typename Indices>
HWY_INLINE auto fetch(Tag tag, const LocalValues<float>& values, Indices neurons) {
  return values.is_shared() ? hn::Set(tag, values[0])
                            : hn::GatherIndex(tag, values.data(), neurons);
}

/// Updates one vector of neurons. The tail uses it with one lane, so that its arithmetic is the
/// same.
template <typename Tag>
HWY_INLINE Firing* update_lanes(Tag tag, const LifParameters& lif, const std::uint32_t* driven,
                                const double* input, float* potentials, Firing* fired) {
  const auto neurons =
      hn::BitCast(hn::RebindToSigned<Tag>(), hn::LoadU(hn::RebindToUnsigned<Tag>(), driven));
  std::array<float, most_lanes> current{};
  std::copy_n(input, hn::Lanes(tag), current.begin());

  const auto before = hn::GatherIndex(tag, potentials, neurons);
  const auto push =
      hn::Add(hn::Sub(fetch(tag, lif.rest, neurons), before),
              hn::Mul(fetch(tag, lif.resistance, neurons), hn::LoadU(tag, current.data())));
  const auto after = hn::Add(before, hn::Div(push, fetch(tag, lif.tau, neurons)));
  const auto fires = hn::Gt(after, fetch(tag, lif.threshold, neurons));
  hn::ScatterIndex(hn::IfThenElse(fires, fetch(tag, lif.reset, neurons), after), tag, potentials,
                   neurons);

  std::array<std::uint8_t, most_lanes> bits{};
  hn::StoreMaskBits(tag, fires, bits.data());
  for (std::size_t lane = 0; lane < hn::Lanes(tag); ++lane) {
    *fired = {driven[lane]};
    fired += (bits[0] >> lane) & 1;
  }
  return fired;
}

std::size_t update_all(const LifParameters& lif, const NeuronInputs& inputs, float* potentials,
                       Firing* fired) {
  const hn::CappedTag<float, most_lanes> vector;
  const hn::CappedTag<float, 1> single;
  Firing* next = fired;
  std::size_t i = 0;
  for (; i + hn::Lanes(vector) <= inputs.neurons.size(); i += hn::Lanes(vector)) {
    next = update_lanes(vector, lif, &inputs.neurons[i], &inputs.input[i], potentials, next);
  }
  for (; i < inputs.neurons.size(); ++i) {
    next = update_lanes(single, lif, &inputs.neurons[i], &inputs.input[i], potentials, next);
  }
  return next - fired;
}

}  // namespace spikeloom::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace spikeloom {

HWY_EXPORT(update_all);

std::size_t update_lif(const LifParameters& parameters, const NeuronInputs& inputs,
                       float* potentials, Firing* fired) {
  return HWY_DYNAMIC_DISPATCH(update_all)(parameters, inputs, potentials, fired);
}

}  // namespace spikeloom
#endif
