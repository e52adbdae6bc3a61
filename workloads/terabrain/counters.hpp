#pragma once

#include <memory>
#include "network/neurons/k_winners.hpp"

namespace spikeloom::terabrain {

enum class Leak : std::uint8_t { none, wipe, halve, wipe_low, decrement };

struct CounterSettings {
  std::int64_t neurons = 0;
  std::int64_t bits = 4;
  Leak leak = Leak::wipe;
  std::int64_t wipe_threshold = 2;
};

/// Packed counters. Memory is taken only where they are touched, so a process holds only its share.
class Counters : public CounterMemory {
 public:
  Counters(const CounterSettings& settings, std::uint64_t seed);
  Counters(const Counters&) = delete;
  Counters& operator=(const Counters&) = delete;
  ~Counters() override;

  std::unique_ptr<CounterBank> make_shard(Range neurons) override;
  /// Between cycles.
  std::uint32_t value(std::uint32_t neuron) const;

 private:
  CounterSettings settings_;
  std::uint64_t seed_;
  std::size_t size_;
  std::uint8_t* bytes_;
};

}  // namespace spikeloom::terabrain
