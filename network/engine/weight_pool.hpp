#pragma once

#include <deque>
#include <map>
#include <vector>

#include "network/engine/fixed_point.hpp"

namespace spikeloom {

struct FixedWeights {
  FixedArray words;
  /// If so, even 64-bit words take only a 32-bit multiplication.
  bool fit_32_bits = false;

  std::size_t size() const {
    return std::visit([](const auto& all) { return all.size(); }, words);
  }
  /// In the format's units.
  std::int64_t operator[](std::size_t index) const {
    return std::visit([index](const auto& all) -> std::int64_t { return all[index] / 2; }, words);
  }
};

/// Keeps one copy of the weights that several slices share, as the tiles of a convolution do.
class WeightPool {
 public:
  /// The result lives as long as the pool. `format` must outlive the pool's use.
  const FixedWeights& encode(const std::vector<float>& weights, const FixedPoint& format,
                             bool may_be_shared);

 private:
  struct Key {
    const FixedPoint* format;
    std::vector<float> weights;
    auto operator<=>(const Key&) const = default;
  };

  std::deque<FixedWeights> own_;
  std::map<Key, FixedWeights> shared_;
};

}  // namespace spikeloom
