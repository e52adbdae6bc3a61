#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "network/spike.hpp"

namespace spikeloom {

/// One trace of a learning rule, for each neuron or synapse of a slice. A value decays from the
/// step in which it was stored, so it does not depend on when or whether it has been read.
class Traces {
 public:
  Traces() = default;
  /// `tau` is in steps. Without one, the values stay.
  Traces(std::size_t count, std::optional<double> tau) : entries_(count), tau_(tau.value_or(0)) {
    constexpr Step usual_ages = 256;
    for (Step age = 0; tau && age < usual_ages; ++age) {
      factors_.push_back(factor_for(age));
    }
  }

  double load(std::uint32_t index, Step step) {
    Entry& entry = entries_[index];
    if (factors_.empty()) {
      return entry.value;
    }
    decays_ += std::exchange(entry.read_in, step) != step ? 1 : 0;
    if (entry.value == 0) {
      return 0;
    }
    const Step age = step - entry.stored_in;
    return entry.value * (age < std::ssize(factors_) ? factors_[age] : factor_for(age));
  }

  void store(std::uint32_t index, Step step, double value) {
    entries_[index] = {value, step, step};
  }
  void clear() { std::ranges::fill(entries_, Entry{}); }

  /// How many values a core would have brought up to date since the last call.
  std::uint64_t take_decays() { return std::exchange(decays_, 0); }

 private:
  struct Entry {
    double value = 0;
    Step stored_in = 0;
    Step read_in = -1;
  };

  double factor_for(Step age) const { return std::exp(-static_cast<double>(age) / tau_); }

  std::vector<Entry> entries_;
  double tau_ = 0;
  std::vector<double> factors_;  ///< By age. Empty if the values stay.
  std::uint64_t decays_ = 0;
};

}  // namespace spikeloom
