#pragma once

#include <array>
#include <cstdint>
#include <utility>

#include "base/clock.hpp"

namespace spikeloom {

/// Adds up work whose time and counts are proportional to a few amounts, so that it can be charged
/// once for the whole run.
template <std::size_t Size>
class LinearAccount {
 public:
  using Amounts = std::array<std::uint64_t, Size>;

  /// `cycles_for` gives the time that some amounts take.
  void learn_rates(auto cycles_for) {
    for (std::size_t kind = 0; kind < Size; ++kind) {
      Amounts one{};
      one[kind] = 1;
      cycles_each_[kind] = cycles_for(one);
    }
  }

  Cycles add(const Amounts& amounts) {
    Cycles cycles = 0;
#pragma GCC unroll 8
    for (std::size_t kind = 0; kind < Size; ++kind) {
      totals_[kind] += amounts[kind];
      cycles += amounts[kind] * cycles_each_[kind];
    }
    return cycles;
  }

  bool empty() const { return totals_ == Amounts{}; }
  /// Since they were last taken.
  Amounts take_totals() { return std::exchange(totals_, {}); }

 private:
  Amounts totals_{};
  std::array<Cycles, Size> cycles_each_{};
};

}  // namespace spikeloom
