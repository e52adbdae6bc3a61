#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "base/bytes.hpp"
#include "network/driver.hpp"
#include "network/engine/slice.hpp"

namespace spikeloom {

struct Activity {
  std::uint64_t spikes = 0;
  std::uint64_t synaptic_ops = 0;
  std::uint64_t neuron_updates = 0;

  Activity& operator+=(const Activity& more) {
    spikes += more.spikes;
    synaptic_ops += more.synaptic_ops;
    neuron_updates += more.neuron_updates;
    return *this;
  }
  bool operator==(const Activity&) const = default;
};

/// Ways to follow a run as it goes. Any may be empty.
struct Observers {
  /// Every spike, in batches whose order depends on the mapping.
  std::function<void(PopulationId, Step, std::span<const Spike>)> on_spikes;
  /// The same for what the host sends in.
  std::function<void(PopulationId, Step, std::span<const Spike>)> on_stimulus;
  std::function<void(std::uint64_t done, std::uint64_t total)> on_sample;
  /// For a population that selects globally.
  std::function<void(PopulationId, Step, const Selection&)> on_selection{};
  /// No more spikes will come for the steps before `end`.
  std::function<void(Step end)> on_steps_finished{};
};

/// Watches a run from outside the chip: counts its activity, hashes its spikes and serves probes.
class Recorder {
 public:
  Recorder(const Network& network, Driver& driver, Observers observers);

  void integrated(PopulationId population, const IntegrationWork& work) {
    activity_[population].synaptic_ops += work.synapses;
  }
  void evaluated(PopulationId population, Step step, const Evaluation& evaluation) {
    evaluated_and_hashed(population, step, evaluation, hash(population, step, evaluation.spikes));
  }
  /// The same in two parts, of which any thread may do the first.
  std::uint64_t hash(PopulationId population, Step step, std::span<const Spike> spikes) const;
  void evaluated_and_hashed(PopulationId population, Step step, const Evaluation& evaluation,
                            std::uint64_t hash);
  void stimulated(PopulationId stimulus, Step step, std::span<const Spike> spikes);
  void selected(PopulationId population, Step step, const Selection& selection) const {
    if (observers_.on_selection) {
      observers_.on_selection(population, step, selection);
    }
  }
  void steps_finished(Step end) const {
    if (observers_.on_steps_finished) {
      observers_.on_steps_finished(end);
    }
  }
  void sample_finished();
  void run_finished(PopulationId population, const Slice& slice);
  void pack(Bytes& bytes) const;
  /// Adds what another process has seen.
  void absorb(Bytes& bytes);

  const Network& network() const { return *network_; }
  const IndexedVector<PopulationId, Activity>& activity() const { return activity_; }
  /// A sum of the hashes of (step, population, neuron, value), so the order does not matter.
  std::uint64_t digest() const { return digest_; }
  /// What the probes have seen, by step, population, neuron and variable.
  std::vector<Reading> readings() const;
  /// The same for weights, by step and synapse.
  std::vector<WeightChange> weight_changes() const;
  /// Once the run is over: the weights that follow a learning rule, in the order of their places.
  std::vector<LearntWeight> learnt_weights() const;

 private:
  void keep(std::span<const Reading> readings);
  void keep(std::span<const WeightChange> changes);
  void check_room_for(std::size_t values) const;

  const Network* network_;
  Driver* driver_;
  Observers observers_;
  IndexedVector<PopulationId, Activity> activity_;
  std::uint64_t digest_ = 0;
  std::uint64_t samples_finished_ = 0;
  std::vector<Reading> readings_;
  std::vector<WeightChange> weight_changes_;
  std::vector<LearntWeight> learnt_weights_;
};

}  // namespace spikeloom
