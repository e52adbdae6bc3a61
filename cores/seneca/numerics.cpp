#include "cores/seneca/numerics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "network/programs/interpreter.hpp"

namespace spikeloom::seneca {
namespace {

/// Whether all weights are multiples of one number, by integers of `bits`.
bool fit_exactly(std::span<const float> weights, std::int64_t bits) {
  int fraction_bits = 0;
  for (const float weight : weights) {
    fraction_bits = std::max(fraction_bits, weight == 0 ? 0 : fraction_bits_of(weight));
  }
  const double scale = std::ldexp(1.0, fraction_bits);
  const auto [least, most] = std::ranges::minmax(weights);
  if (std::max(-least, most) * scale >= 0x1p62) {
    return false;
  }
  std::int64_t divisor = 0;
  for (const float weight : weights) {
    divisor = std::gcd(divisor, static_cast<std::int64_t>(weight * scale));
  }
  const double limit = std::ldexp(static_cast<double>(divisor), static_cast<int>(bits) - 1);
  return divisor == 0 || (-limit <= least * scale && most * scale < limit);
}

double largest_integer(std::int64_t bits) {
  return std::ldexp(1.0, static_cast<int>(bits) - 1) - 1;
}

StoreHook make_rounding(PopulationId layer, const Settings& settings,
                        const DeviceContext& context) {
  if (settings.state_format == StateFormat::bf16) {
    return [](std::size_t /*variable*/, std::span<double> values) {
      std::ranges::transform(values, values.begin(), round_to_bf16);
    };
  }
  return [bits = settings.state_bits(), ranges = context.ranges(layer)](std::size_t variable,
                                                                        std::span<double> values) {
    const IntegerFormat format(bits, variable < ranges.size() ? ranges[variable] : 0);
    for (double& value : values) {
      value = format.round(value);
    }
  };
}

}  // namespace

std::vector<float> round_weights(std::span<const float> weights, std::int64_t bits) {
  std::vector<float> rounded(weights.begin(), weights.end());
  if (weights.empty() || fit_exactly(weights, bits)) {
    return rounded;
  }
  const auto [least, most] = std::ranges::minmax(weights);
  const double unit = std::max(-least, most) / largest_integer(bits);
  for (float& weight : rounded) {
    weight = static_cast<float>(round_to_even(weight / unit) * unit);
  }
  return rounded;
}

double round_to_bf16(double number) {
  constexpr int dropped = std::numeric_limits<double>::digits - 8;
  constexpr std::uint64_t last_kept = std::uint64_t{1} << dropped;
  const auto bits = std::bit_cast<std::uint64_t>(number);
  const std::uint64_t nearly_half = last_kept / 2 - 1 + (bits >> dropped & 1);
  return std::bit_cast<double>((bits + nearly_half) & ~(last_kept - 1));
}

IntegerFormat::IntegerFormat(std::int64_t bits, double range) : largest_(largest_integer(bits)) {
  unit_ = range > 0 ? std::exp2(std::ceil(std::log2(range / largest_))) : 1;
}

double IntegerFormat::round(double number) const {
  return std::clamp(round_to_even(number / unit_), -largest_ - 1, largest_) * unit_;
}

void round_to_formats(Layer& layer, const Settings& settings, const DeviceContext& context) {
  for (Projection& input : layer.inputs) {
    input.connectivity = input.connectivity->with_weights(
        round_weights(input.connectivity->weights(), settings.weight_bits));
  }
  layer.on_weight_store = [largest = largest_integer(settings.weight_bits)](
                              std::span<double> weights, double full_scale) {
    const double unit = full_scale / largest;
    for (double& weight : weights) {
      weight = std::clamp(round_to_even(weight / unit), -largest, largest) * unit;
    }
  };
  layer.population.model = with_store_hook(
      layer.population.model, SelfContained<StoreHook>{make_rounding(layer.id, settings, context)});
}

}  // namespace spikeloom::seneca
