#include "network/engine/recorder.hpp"

#include <algorithm>
#include "base/error.hpp"
#include "base/random.hpp"
#include "network/engine/detail/spike_hashes.hpp"

namespace spikeloom {

Recorder::Recorder(const Network& network, Driver& driver, Observers observers)
    : network_(&network),
      driver_(&driver),
      observers_(std::move(observers)),
      activity_(network.populations().size()) {}

std::uint64_t Recorder::hash(PopulationId population, Step step,
                             std::span<const Spike> spikes) const {
  if (spikes.empty() || (*network_)[population].partial_sum_of) {
    return 0;
  }
  const std::uint64_t when = scramble(scramble(step + golden_step) + population.value());
  return add_up_hashes(spikes, (*network_)[population].shape, when);
}

void Recorder::evaluated_and_hashed(PopulationId population, Step step,
                                    const Evaluation& evaluation, std::uint64_t hash) {
  activity_[population].neuron_updates += evaluation.updates;
  activity_[population].spikes += evaluation.spikes.size();
  activity_[population].synaptic_ops += evaluation.plastic.scored;
  if (!evaluation.readings.empty()) {
    keep(evaluation.readings);
  }
  if (!evaluation.weight_changes.empty()) {
    keep(evaluation.weight_changes);
  }
  if (evaluation.spikes.empty() || (*network_)[population].partial_sum_of) {
    return;
  }
  digest_ += hash;
  if ((*network_)[population].readout == Readout::probe) {
    driver_->observe(population, step, evaluation.spikes);
  }
  if (observers_.on_spikes) {
    observers_.on_spikes(population, step, evaluation.spikes);
  }
}

void Recorder::stimulated(PopulationId stimulus, Step step, std::span<const Spike> spikes) {
  activity_[stimulus].spikes += spikes.size();
  if (const Population& population = (*network_)[stimulus]; !population.probes.empty()) {
    keep(read_stimulus(stimulus, population, step, spikes));
  }
  if (observers_.on_stimulus) {
    observers_.on_stimulus(stimulus, step, spikes);
  }
}

void Recorder::check_room_for(std::size_t values) const {
  constexpr std::size_t most_readings = 20'000'000;
  if (readings_.size() + weight_changes_.size() + values > most_readings) {
    throw InputError({}, "the probes have recorded more than 20 million values",
                     "Narrow the 'neurons' or 'steps' of workload.probes.");
  }
}

void Recorder::keep(std::span<const Reading> readings) {
  check_room_for(readings.size());
  readings_.insert(readings_.end(), readings.begin(), readings.end());
}

void Recorder::keep(std::span<const WeightChange> changes) {
  check_room_for(changes.size());
  weight_changes_.insert(weight_changes_.end(), changes.begin(), changes.end());
}

std::vector<WeightChange> Recorder::weight_changes() const {
  std::vector<WeightChange> sorted = weight_changes_;
  std::ranges::stable_sort(sorted, {}, [](const WeightChange& change) {
    return std::pair(change.step, change.place.order());
  });
  return sorted;
}

std::vector<LearntWeight> Recorder::learnt_weights() const {
  std::vector<LearntWeight> sorted = learnt_weights_;
  std::ranges::stable_sort(sorted, {},
                           [](const LearntWeight& learnt) { return learnt.place.order(); });
  return sorted;
}

std::vector<Reading> Recorder::readings() const {
  std::vector<Reading> sorted = readings_;
  std::ranges::stable_sort(sorted, {}, &Reading::place);
  return sorted;
}

void Recorder::run_finished(PopulationId population, const Slice& slice) {
  slice.list_learnt_weights(learnt_weights_);
  if ((*network_)[population].saves_state) {
    driver_->keep_state(population, slice.neurons(), slice.save());
  }
}

void Recorder::pack(Bytes& bytes) const {
  bytes.put(digest_, readings_, weight_changes_, learnt_weights_);
  for (const Activity& activity : activity_) {
    bytes.put(activity);
  }
}

void Recorder::absorb(Bytes& bytes) {
  digest_ += bytes.take<std::uint64_t>();
  keep(bytes.take<std::vector<Reading>>());
  keep(bytes.take<std::vector<WeightChange>>());
  std::ranges::copy(bytes.take<std::vector<LearntWeight>>(), std::back_inserter(learnt_weights_));
  for (Activity& activity : activity_) {
    activity += bytes.take<Activity>();
  }
}

void Recorder::sample_finished() {
  ++samples_finished_;
  if (observers_.on_sample) {
    observers_.on_sample(samples_finished_, driver_->sample_count());
  }
}

}  // namespace spikeloom
