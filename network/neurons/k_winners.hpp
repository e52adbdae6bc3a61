#pragma once

#include <memory>
#include <span>
#include <vector>

#include "network/connectivity/connectivity.hpp"
#include "network/neurons/neuron_model.hpp"

namespace spikeloom {

/// Who fires in a step: the candidates above `level`, and those at it with a tie key up to
/// `last_key`.
struct Threshold {
  std::uint32_t level = 0;
  std::uint32_t last_key = ~std::uint32_t{0};
};

/// The counters of a range of neurons. The candidates of a step are those that it has incremented.
/// Neurons are given by their number in the population.
class CounterBank {
 public:
  virtual ~CounterBank() = default;

  virtual void add(std::span<const std::uint32_t> neurons) = 0;
  /// The histogram of the candidates' levels from 1, without trailing zeros. The functions below
  /// need it to have been taken since the last `add`.
  virtual std::vector<std::uint32_t> tally() = 0;

  /// Appends the tie keys of the candidates at a level. Keys are distinct, and uniform below the
  /// number of neurons.
  virtual void list_tie_keys(std::uint32_t level, Step step,
                             std::vector<std::uint32_t>& keys) const = 0;
  /// Appends the winners, and ends the step. Returns how many neurons it has updated.
  virtual std::uint64_t settle(Threshold threshold, Step step,
                               std::vector<std::uint32_t>& winners) = 0;
  /// Passes the candidates' levels through `filter`. Returns false if it cannot.
  virtual bool filter_levels(const ScoreFilter& /*filter*/) { return false; }
};

/// The host's memory for the counters of one run.
class CounterMemory {
 public:
  virtual ~CounterMemory() = default;
  /// Banks must not overlap, nor outlive the memory.
  virtual std::unique_ptr<CounterBank> make_shard(Range neurons) = 0;
};

/// The rules of a k-winners-take-all population: a spike adds 1 to the counters of its targets, and
/// the highest k fire. Nothing is held for a neuron but its counter.
class KWinners {
 public:
  virtual ~KWinners() = default;

  virtual std::int64_t neurons() const = 0;
  virtual std::int64_t counter_bits() const = 0;
  /// k, the number of neurons that fire.
  virtual std::int64_t places(Step step) const = 0;
  /// The lowest level that can fire.
  virtual std::uint32_t floor() const = 0;

  /// `sources` ascend.
  virtual void append_targets(std::span<const std::uint32_t> sources,
                              std::vector<std::uint32_t>& targets) const = 0;
  virtual std::int64_t count_connections(Range sources) const = 0;
  virtual std::unique_ptr<CounterMemory> make_arena(std::uint64_t seed) const = 0;
};

/// The level of the k-th highest candidate.
struct Cutoff {
  std::uint32_t level = 0;
  std::int64_t tied = 0;    ///< The candidates at that level.
  std::int64_t places = 0;  ///< How many of them may fire.
};

Cutoff find_cutoff(const KWinners& rules, Step step, std::span<const std::uint32_t> histogram);

/// The counters as a neuron model. Its work is priced like that of `priced_as`, if that is given.
std::shared_ptr<const NeuronModel> make_k_winners_model(std::shared_ptr<const KWinners> rules,
                                                        const NeuronModel* priced_as = nullptr);
/// The connections as a rule-addressed connectivity.
std::shared_ptr<const Connectivity> make_k_winners_wiring(std::shared_ptr<const KWinners> rules);

}  // namespace spikeloom
