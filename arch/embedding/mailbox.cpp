#include "arch/embedding/mailbox.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <tuple>
#include <utility>

namespace spikeloom {

void Mailbox::add(std::span<const SpikeRecord> spikes) {
  open_.insert(open_.end(), spikes.begin(), spikes.end());
}

void Mailbox::check(const SpikeRecord& spike, std::uint32_t steps) const {
  const PopulationId id(spike.layer);
  if (spike.layer >= network_.populations().size() ||
      (!network_[id].is_stimulus() && network_.addressed_projection(id) == nullptr)) {
    throw std::invalid_argument(fmt::format("layer {} is no stimulus", spike.layer));
  }
  const Population& layer = network_[id];
  const bool can_send = layer.graded
                            ? spike.value != 0 && std::abs(std::int64_t{spike.value}) <= layer.peak
                            : spike.value == 1;
  if (spike.neuron >= layer.shape.size() || spike.step >= steps || !can_send) {
    throw std::invalid_argument(fmt::format(
        "neuron {} cannot send {} in step {} of {}: '{}' has {} neurons, which send up to {}",
        spike.neuron, spike.value, spike.step, steps, layer.name, layer.shape.size(), layer.peak));
  }
}

void Mailbox::close_sample(std::uint32_t steps, double arrival_s) {
  std::vector<SpikeRecord> spikes = std::exchange(open_, {});
  const auto place = [](const SpikeRecord& spike) {
    return std::tuple(spike.step, spike.layer, spike.neuron);
  };
  std::ranges::sort(spikes, {}, place);
  if (steps == 0 || std::ranges::adjacent_find(spikes, {}, place) != spikes.end()) {
    throw std::invalid_argument(
        "a sample needs a step, and at most one spike from a neuron in each");
  }
  const Step start = waiting_.empty() ? finished_until_ : waiting_.back().end;
  Sample sample{.end = start + steps, .arrival_s = arrival_s};
  for (const SpikeRecord& spike : spikes) {
    check(spike, steps);
    const PopulationId layer(spike.layer);
    std::vector<Stimulus>& stimuli = sample.stimuli;
    if (stimuli.empty() || stimuli.back().population != layer ||
        stimuli.back().step != start + spike.step) {
      stimuli.push_back({layer, start + spike.step});
    }
    stimuli.back().spikes.push_back({network_[layer].shape.coord(spike.neuron), spike.value});
  }
  waiting_.push_back(std::move(sample));
  ++closed_;
}

std::uint32_t Mailbox::finish_sample() {
  const Step start = std::exchange(finished_until_, waiting_.front().end);
  waiting_.pop_front();
  return static_cast<std::uint32_t>(finished_until_ - start);
}

Sample Mailbox::sample(std::uint64_t /*index*/) {
  return waiting_.front();
}

void Mailbox::observe(PopulationId population, Step step, std::span<const Spike> spikes) {
  const Population& layer = network_[population];
  if (layer.readout != Readout::output || spikes.empty()) {
    return;
  }
  std::vector<SpikeRecord> records;
  records.reserve(spikes.size());
  for (const Spike& spike : spikes) {
    records.push_back({population.value(), static_cast<std::uint32_t>(step - finished_until_),
                       static_cast<std::uint32_t>(layer.shape.number(spike.at)), spike.value});
  }
  on_output_(records);
}

Answer Mailbox::answer() const {
  return {.headline = "the platform has it", .sample_noun = "sample", .result = Value::Map{}};
}

}  // namespace spikeloom
