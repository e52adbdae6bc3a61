#include "network/engine/detail/learning_input.hpp"

#include <algorithm>
#include <numeric>

namespace spikeloom {

IntegrationWork RewardInput::receive(Step due, std::span<const Spike> spikes,
                                     PendingInput& pending) {
  for (const Spike& spike : spikes) {
    waiting_[due] += spike.value;
    pending.wake_in(due);
  }
  return work_for(spikes);
}

void RewardInput::drain(Step step, NeuronInputs& /*inputs*/) {
  const auto due = waiting_.extract(step);
  total_ = due ? std::optional(due.mapped()) : std::nullopt;
}

LearningInput::LearningInput(const Layer& layer, const Projection& input, const NeuronSet& targets)
    : plasticity_(*input.connectivity->plasticity()),
      weights_(layer, input, targets),
      runner_(plasticity_, weights_, targets.size()),
      sums_(targets.size()),
      is_reached_(targets.size()) {}

IntegrationWork LearningInput::receive(Step due, std::span<const Spike> spikes,
                                       PendingInput& pending) {
  const IntegrationWork work = work_for(spikes);
  if (work.events == 0) {
    return work;
  }
  pending.wake_in(due);
  std::vector<Arrival>& arrivals = waiting_[due];
  for (const Spike& spike : spikes) {
    if (const std::uint32_t row = weights_.table().find_row(spike.at);
        row != SynapseTable::no_row) {
      arrivals.push_back({row, spike.value});
    }
  }
  return work;
}

IntegrationWork LearningInput::work_for(std::span<const Spike> spikes) const {
  const SynapseTable& table = weights_.table();
  IntegrationWork work;
  for (const Spike& spike : spikes) {
    if (const std::uint32_t row = table.find_row(spike.at); row != SynapseTable::no_row) {
      const std::uint64_t synapses = table.synapses_from(row).size();
      work += {.events = 1, .runs = table.is_dense() ? 1 : synapses, .synapses = synapses};
    }
  }
  return work;
}

// Each target adds its weights by ascending source, so floating point gives the same sum whatever
// the order of arrival.
void LearningInput::transmit(Step step, Accumulator& sums) {
  arrived_.clear();
  auto due = waiting_.extract(step);
  if (!due) {
    return;
  }
  arrived_ = std::move(due.mapped());
  std::ranges::sort(arrived_);
  if (weights_.table().is_dense()) {
    sum_rows();
  } else {
    sum_lists();
  }
  sums.add_reals(reached_, sums_);
  for (const std::uint32_t target : reached_) {
    sums_[target] = 0;
    is_reached_[target] = 0;
  }
}

void LearningInput::sum_rows() {
  const std::size_t targets = sums_.size();
  reached_.resize(targets);
  std::iota(reached_.begin(), reached_.end(), 0);
  for (const auto& [row, value] : arrived_) {
    const double factor = value * plasticity_.unit;
    const double* weights = &weights_.conducted()[row * targets];
    double* __restrict sums = sums_.data();
    for (std::size_t target = 0; target < targets; ++target) {
      sums[target] += factor * weights[target];
    }
  }
}

void LearningInput::sum_lists() {
  const SynapseTable& table = weights_.table();
  const std::span<const double> weights = weights_.conducted();
  reached_.clear();
  for (const auto& [row, value] : arrived_) {
    const double factor = value * plasticity_.unit;
    for (const std::uint32_t synapse : table.synapses_from(row)) {
      const std::uint32_t target = table.target_of(synapse);
      sums_[target] += factor * weights[synapse];
      if (std::exchange(is_reached_[target], 1) == 0) {
        reached_.push_back(target);
      }
    }
  }
}

std::optional<double> LearningInput::reward() const {
  std::optional<double> sum;
  for (const auto& [input, unit] : rewards_) {
    if (const std::optional<std::int64_t> total = input->total()) {
      sum = sum.value_or(0) + unit * static_cast<double>(*total);
    }
  }
  return sum;
}

void LearningInput::learn(Step step, std::span<const Firing> fired,
                          std::vector<LearningWork>& work) {
  using Event = LearningRule::Event;
  if (!plasticity_.steps.contains(step)) {
    return;
  }
  for (const auto& [row, value] : arrived_) {
    runner_.run(Event::source_spike, step, row, value * plasticity_.unit);
  }
  for (const auto& [target, value] : fired) {
    if (!weights_.table().synapses_onto(target).empty()) {
      runner_.run(Event::target_spike, step, target, value);
    }
  }
  if (const std::optional<double> value = reward()) {
    for (std::uint32_t row = 0; row < weights_.table().rows(); ++row) {
      runner_.run(Event::reward, step, row, *value);
    }
  }
  runner_.take_work(work);
}

}  // namespace spikeloom
