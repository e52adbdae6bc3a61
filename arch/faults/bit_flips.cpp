#include "arch/faults/bit_flips.hpp"

#include <algorithm>
#include <cmath>
#include "base/arithmetic.hpp"
#include "network/programs/interpreter.hpp"

namespace spikeloom {

namespace {

/// Walks through a stream of stored bits, from one flip to the next.
class Flipper {
 public:
  explicit Flipper(const Flips& flips)
      : flips_(flips),
        bits_(static_cast<int>(std::clamp<std::int64_t>(flips.bits, 2, 52))),
        next_(gap()) {}

  /// A value without a flip stays exact.
  double store(double value, double range) {
    const double largest = std::ldexp(1.0, bits_ - 1) - 1;
    const double unit = range / largest;
    for (; next_ < bits_; next_ += 1 + gap()) {
      const auto code = static_cast<std::int64_t>(
          std::clamp(round_to_even(ratio(value, unit)), -largest - 1, largest));
      const auto bit = static_cast<int>(next_);
      const double weight = std::ldexp(bit == bits_ - 1 ? -unit : unit, bit);
      value += (code >> bit & 1) != 0 ? -weight : weight;
    }
    next_ -= bits_;
    return value;
  }

 private:
  double gap() {
    return std::floor(std::log1p(-flips_.random.fraction()) / std::log1p(-flips_.rate));
  }

  Flips flips_;
  int bits_;
  double next_;  ///< The bits until the next flip.
};

}  // namespace

double flip_rate(const std::vector<FaultSettings>& faults, FaultKind kind, Position core) {
  double rate = 0;
  for (const FaultSettings& fault : faults) {
    rate += fault.kind == kind && fault.covers(core) ? fault.rate : 0;
  }
  return std::min(rate, 1.0);
}

void flip_weights(Layer& layer, Flips flips) {
  Flipper flipper(flips);
  for (Projection& input : layer.inputs) {
    std::vector<float> weights(input.connectivity->weights().begin(),
                               input.connectivity->weights().end());
    float range = 0;
    for (const float weight : weights) {
      range = std::max(range, std::abs(weight));
    }
    for (float& weight : weights) {
      weight = static_cast<float>(flipper.store(weight, range));
    }
    input.connectivity = input.connectivity->with_weights(std::move(weights));
  }
}

Layer with_plastic_weight_flips(Layer layer, const Flips& flips) {
  layer.on_weight_store = [round = layer.on_weight_store,
                           flipper = std::make_shared<Flipper>(flips)](std::span<double> weights,
                                                                       double full_scale) {
    if (round) {
      round(weights, full_scale);
    }
    for (double& weight : weights) {
      weight = flipper->store(weight, full_scale);
    }
  };
  return layer;
}

Layer with_state_flips(Layer layer, const Flips& flips, const std::vector<double>& ranges) {
  const std::size_t states = layer.population.model->traits().state_variables + 1;
  const auto hook = [flipper = std::make_shared<Flipper>(flips), ranges, states](
                        std::size_t variable, std::span<double> values) {
    if (variable >= std::min(states, ranges.size())) {
      return;
    }
    for (double& value : values) {
      value = flipper->store(value, ranges[variable]);
    }
  };
  layer.population.model = with_store_hook(layer.population.model, hook);
  return layer;
}

}  // namespace spikeloom
