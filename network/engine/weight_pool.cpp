#include "network/engine/weight_pool.hpp"

#include <algorithm>
#include <cmath>

namespace spikeloom {

const FixedWeights& WeightPool::encode(const std::vector<float>& weights, const FixedPoint& format,
                                       bool may_be_shared) {
  const auto make = [&] {
    // The flag takes one bit, and the sign another.
    const auto is_small = [limit = 0x1p29 * format.unit()](float weight) {
      return std::abs(weight) < limit;
    };
    return FixedWeights{format.encode(weights), std::ranges::all_of(weights, is_small)};
  };
  if (!may_be_shared) {
    return own_.emplace_back(make());
  }
  const auto [entry, is_new] = shared_.try_emplace({&format, weights});
  if (is_new) {
    entry->second = make();
  }
  return entry->second;
}

}  // namespace spikeloom
