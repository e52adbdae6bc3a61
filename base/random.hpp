#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

namespace spikeloom {

/// 2^64 divided by the golden ratio: its multiples spread evenly over all 64 bits.
inline constexpr std::uint64_t golden_step = 0x9E3779B97F4A7C15;

inline constexpr std::array<std::uint64_t, 2> scramble_factors{0xBF58476D1CE4E5B9,
                                                               0x94D049BB133111EB};

/// A bijection in which every bit affects every other (the SplitMix64 finaliser).
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * scramble_factors[0];
  bits = (bits ^ (bits >> 27)) * scramble_factors[1];
  return bits ^ (bits >> 31);
}

/// Random numbers that are the same on every platform, which <random>'s distributions are not.
/// Streams with different purposes are independent, so a new use does not disturb the others.
class RandomStream {
 public:
  RandomStream(std::uint64_t seed, std::string_view purpose) : state_(scramble(seed)) {
    for (const char letter : purpose) {
      state_ = scramble(state_ + static_cast<unsigned char>(letter));
    }
  }

  std::uint64_t bits() {
    state_ += golden_step;
    return scramble(state_);
  }

  /// Uniform in [0, 1).
  double fraction() { return static_cast<double>(bits() >> 11) * 0x1p-53; }
  /// Uniform in [0, bound).
  std::uint64_t below(std::uint64_t bound) { return bits() % bound; }
  bool chance(double probability) { return fraction() < probability; }

  /// Mean 0, standard deviation 1 (Box and Muller).
  double normal() {
    const double radius = std::sqrt(-2 * std::log1p(-fraction()));
    return radius * std::cos(2 * std::numbers::pi * fraction());
  }

  /// An independent stream for one step, neuron or other key. This one is left as it is.
  RandomStream branch(std::uint64_t key) const {
    return {state_ ^ scramble(key + golden_step), ""};
  }

  /// `count` different numbers below `bound`.
  std::vector<std::size_t> choose(std::size_t count, std::size_t bound) {
    std::vector<std::size_t> all(bound);
    std::iota(all.begin(), all.end(), std::size_t{0});
    shuffle(all);
    all.resize(count);
    return all;
  }

  template <typename T>
  void shuffle(std::vector<T>& items) {
    for (std::size_t left = items.size(); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace spikeloom
