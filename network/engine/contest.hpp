#pragma once

#include <memory>
#include <span>
#include <vector>
#include "network/engine/recorder.hpp"

namespace spikeloom {

/// Who wins a cycle: the candidates above `level`, and those at it with a tie key up to `last_key`.
struct Threshold {
  std::uint32_t level = 0;
  std::uint32_t last_key = ~std::uint32_t{0};
};

/// The counters of a range of neurons. Candidates are those that a cycle has reached.
class CounterBank {
 public:
  virtual ~CounterBank() = default;

  virtual void add(std::span<const std::uint32_t> neurons) = 0;
  /// The number of candidates at each level from 1, without trailing zeros. More may be added
  /// after.
  virtual std::vector<std::uint32_t> tally() = 0;

  // These two need an up-to-date tally.
  /// Appends the keys of the candidates at a level. Keys are distinct, and uniform below the number
  /// of neurons.
  virtual void list_tie_keys(std::uint32_t level, Step step,
                             std::vector<std::uint32_t>& keys) const = 0;
  /// Appends the winners, and ends the cycle. Returns how many neurons it has updated.
  virtual std::uint64_t settle(Threshold threshold, Step step,
                               std::vector<std::uint32_t>& winners) = 0;
};

/// The counters of one run.
class CounterMemory {
 public:
  virtual ~CounterMemory() = default;
  /// Shards must not overlap, nor outlive the arena.
  virtual std::unique_ptr<CounterBank> make_shard(Range neurons) = 0;
};

/// A network in which spikes add 1 to counters, and the highest few fire. Its connections are
/// addressed by a rule or a list, and nothing about it is held for each neuron but the counter.
class KWinners {
 public:
  virtual ~KWinners() = default;

  virtual std::int64_t neurons() const = 0;
  virtual std::int64_t counter_bits() const = 0;
  virtual std::int64_t places(Step step) const = 0;
  /// The lowest level that can win.
  virtual std::uint32_t floor() const = 0;

  /// `sources` ascend.
  virtual void append_targets(std::span<const std::uint32_t> sources,
                              std::vector<std::uint32_t>& targets) const = 0;
  virtual std::int64_t count_connections(Range sources) const = 0;
  virtual std::unique_ptr<CounterMemory> make_arena(std::uint64_t seed) const = 0;
};

/// The level at which the places run out.
struct Cutoff {
  std::uint32_t level = 0;
  std::int64_t tied = 0;    ///< The candidates at that level.
  std::int64_t places = 0;  ///< That are left for them.
};

Cutoff find_cutoff(const KWinners& contest, Step step, std::span<const std::uint32_t> tally);

/// Sorts the winners, and records them. `spikes` is scratch space.
void record_winners(Recorder& recorder, Step step, std::uint64_t updates,
                    std::vector<std::uint32_t>& winners, std::vector<Spike>& spikes);

/// Sorts a packet, and drops its duplicates.
void tidy_packet(std::vector<std::uint32_t>& packet);

/// Without hardware. Sample n is cycle n, and its stimuli join that cycle's packet.
void run_contest(const KWinners& contest, Driver& driver, Recorder& recorder, std::uint64_t cycles,
                 std::uint64_t seed);

}  // namespace spikeloom
