#include "workloads/terabrain/counters.hpp"

#include <sys/mman.h>
#include <algorithm>
#include <new>
#include <utility>
#include "base/arithmetic.hpp"
#include "workloads/terabrain/permutation.hpp"

namespace spikeloom::terabrain {

namespace {

template <int Bits>
class Packed {
 public:
  static constexpr std::uint32_t most = (1U << Bits) - 1;

  explicit Packed(std::uint8_t* bytes) : bytes_(bytes) {}

  std::uint32_t get(std::uint32_t neuron) const { return *byte(neuron) >> shift(neuron) & most; }
  void raise(std::uint32_t neuron, std::uint32_t by) const { *byte(neuron) += by << shift(neuron); }
  std::uint32_t take(std::uint32_t neuron) const {
    const std::uint32_t value = get(neuron);
    *byte(neuron) -= value << shift(neuron);
    return value;
  }

  /// Each access misses the cache, so the next ones are asked for early.
  void for_each(std::span<const std::uint32_t> neurons, auto visit) const {
    constexpr std::size_t ahead = 32;
    for (std::size_t i = 0; i < std::min(ahead, neurons.size()); ++i) {
      __builtin_prefetch(byte(neurons[i]), 1);
    }
    for (std::size_t i = 0; i < neurons.size(); ++i) {
      __builtin_prefetch(byte(neurons[std::min(i + ahead, neurons.size() - 1)]), 1);
      visit(neurons[i]);
    }
  }

 private:
  std::uint8_t* byte(std::uint32_t neuron) const { return bytes_ + neuron / (8 / Bits); }
  static std::uint32_t shift(std::uint32_t neuron) { return neuron % (8 / Bits) * Bits; }

  std::uint8_t* bytes_;
};

/// No step scans the neurons. Reading and zeroing the counter of each one that was reached leaves
/// the distinct candidates, and their values are written back after the leak.
template <int Bits>
class PackedBank : public CounterBank {
 public:
  PackedBank(std::uint8_t* bytes, const CounterSettings& settings, std::uint64_t seed)
      : counters_(bytes), settings_(settings), ties_(seed, "ties") {}

  void add(std::span<const std::uint32_t> neurons) override {
    for (const auto& [neuron, level] : candidates_) {
      counters_.raise(neuron, level);
      reached_.push_back(neuron);
    }
    candidates_.clear();
    counters_.for_each(neurons, [counters = counters_](std::uint32_t neuron) {
      counters.raise(neuron, counters.get(neuron) < counters.most ? 1 : 0);
    });
    reached_.insert(reached_.end(), neurons.begin(), neurons.end());
  }

  std::vector<std::uint32_t> tally() override {
    const std::size_t known = candidates_.size();
    candidates_.resize(known + reached_.size());
    Candidate* next = candidates_.data() + known;
    counters_.for_each(reached_, [&next, counters = counters_](std::uint32_t neuron) {
      const std::uint32_t level = counters.take(neuron);
      *next = {neuron, level};
      next += level > 0 ? 1 : 0;
    });
    candidates_.resize(next - candidates_.data());
    reached_.clear();

    std::vector<std::uint32_t> counts;
    for (const Candidate& candidate : candidates_) {
      if (candidate.level > counts.size()) {
        counts.resize(candidate.level);
      }
      ++counts[candidate.level - 1];
    }
    return counts;
  }

  void list_tie_keys(std::uint32_t level, Step step,
                     std::vector<std::uint32_t>& keys) const override {
    const Permutation key_of(settings_.neurons, ties_.branch(step));
    for (const Candidate& candidate : candidates_) {
      if (candidate.level == level) {
        keys.push_back(key_of(candidate.neuron));
      }
    }
  }

  std::uint64_t settle(Threshold threshold, Step step,
                       std::vector<std::uint32_t>& winners) override {
    const std::uint64_t updates = candidates_.size() + leak_unreached();
    const Permutation key_of(settings_.neurons, ties_.branch(step));
    const bool goes_on_leaking = settings_.leak == Leak::halve || settings_.leak == Leak::decrement;
    for (const auto& [neuron, level] : candidates_) {
      if (level > threshold.level ||
          (level == threshold.level && key_of(neuron) <= threshold.last_key)) {
        winners.push_back(neuron);
      } else if (const std::uint32_t left = leaked(level); left > 0) {
        counters_.raise(neuron, left);
        if (goes_on_leaking) {
          leaking_.push_back(neuron);
        }
      }
    }
    candidates_.clear();
    return updates;
  }

  bool filter_levels(const ScoreFilter& filter) override {
    // In a fixed order, so that random flips do not depend on when the increments arrived.
    std::ranges::sort(candidates_, {}, &Candidate::neuron);
    std::vector<std::uint32_t> neurons;
    std::vector<double> levels;
    for (const auto& [neuron, level] : std::exchange(candidates_, {})) {
      neurons.push_back(neuron);
      levels.push_back(level);
    }
    filter(neurons, levels);
    for (std::size_t i = 0; i < neurons.size(); ++i) {
      const double level = round_to_even(std::clamp<double>(levels[i], 0, counters_.most));
      if (level > 0) {
        candidates_.push_back({neurons[i], static_cast<std::uint32_t>(level)});
      }
    }
    return true;
  }

 private:
  struct Candidate {
    std::uint32_t neuron;
    std::uint32_t level;
  };

  std::uint32_t leaked(std::uint32_t level) const {
    switch (settings_.leak) {
      case Leak::none:
        return level;
      case Leak::halve:
        return level / 2;
      case Leak::wipe_low:
        return level < settings_.wipe_threshold ? 0 : level;
      case Leak::decrement:
        return level - 1;
      case Leak::wipe:
        break;
    }
    return 0;
  }

  /// A listed neuron that reads 0 is a candidate now. Returns how many others there are.
  std::uint64_t leak_unreached() {
    std::uint64_t updates = 0;
    std::size_t kept = 0;
    counters_.for_each(leaking_, [&](std::uint32_t neuron) {
      const std::uint32_t level = counters_.take(neuron);
      updates += level > 0 ? 1 : 0;
      if (const std::uint32_t left = level > 0 ? leaked(level) : 0; left > 0) {
        counters_.raise(neuron, left);
        leaking_[kept++] = neuron;
      }
    });
    leaking_.resize(kept);
    return updates;
  }

  Packed<Bits> counters_;
  const CounterSettings& settings_;
  RandomStream ties_;
  std::vector<std::uint32_t> reached_;  ///< Since the last tally, with repeats.
  std::vector<Candidate> candidates_;
  std::vector<std::uint32_t> leaking_;
};

}  // namespace

Counters::Counters(const CounterSettings& settings, std::uint64_t seed)
    : settings_(settings),
      seed_(seed),
      size_(divide_up<std::size_t>(settings.neurons * settings.bits, 8)) {
  void* memory = mmap(nullptr, size_, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (memory == MAP_FAILED) {
    throw std::bad_alloc();
  }
  madvise(memory, size_, MADV_HUGEPAGE);  // Only a hint, which doubles the speed.
  bytes_ = static_cast<std::uint8_t*>(memory);
}

Counters::~Counters() {
  munmap(bytes_, size_);
}

std::unique_ptr<CounterBank> Counters::make_shard(Range /*neurons*/) {
  if (settings_.bits == 4) {
    return std::make_unique<PackedBank<4>>(bytes_, settings_, seed_);
  }
  return std::make_unique<PackedBank<8>>(bytes_, settings_, seed_);
}

std::uint32_t Counters::value(std::uint32_t neuron) const {
  return settings_.bits == 4 ? Packed<4>(bytes_).get(neuron) : Packed<8>(bytes_).get(neuron);
}

}  // namespace spikeloom::terabrain
