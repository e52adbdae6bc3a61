#include "network/engine/contest.hpp"

#include <algorithm>

namespace spikeloom {

Cutoff find_cutoff(const KWinners& contest, Step step, std::span<const std::uint32_t> tally) {
  Cutoff cutoff{std::max(static_cast<std::uint32_t>(tally.size()), contest.floor()), 0,
                contest.places(step)};
  for (;; --cutoff.level) {
    cutoff.tied = cutoff.level <= tally.size() ? tally[cutoff.level - 1] : 0;
    if (cutoff.tied >= cutoff.places || cutoff.level == contest.floor()) {
      return cutoff;
    }
    cutoff.places -= cutoff.tied;
  }
}

void record_winners(Recorder& recorder, Step step, std::uint64_t updates,
                    std::vector<std::uint32_t>& winners, std::vector<Spike>& spikes) {
  const PopulationId id(0);
  std::ranges::sort(winners);
  spikes.resize(std::max(spikes.size(), winners.size()));
  std::ranges::transform(winners, spikes.begin(),
                         [](std::uint32_t neuron) { return Spike{{neuron}}; });
  const std::span<const Spike> fired(spikes.data(), winners.size());
  const std::vector<Reading> readings = read_stimulus(id, recorder.network()[id], step, fired);
  recorder.evaluated(id, step, {updates, fired, readings});
}

void tidy_packet(std::vector<std::uint32_t>& packet) {
  std::ranges::sort(packet);
  packet.erase(std::unique(packet.begin(), packet.end()), packet.end());
}

void run_contest(const KWinners& contest, Driver& driver, Recorder& recorder, std::uint64_t cycles,
                 std::uint64_t seed) {
  const std::unique_ptr<CounterMemory> arena = contest.make_arena(seed);
  const std::unique_ptr<CounterBank> bank = arena->make_shard({0, contest.neurons()});
  std::vector<std::uint32_t> packet;
  std::vector<std::uint32_t> words;
  std::vector<Spike> spikes;
  for (Step step = 0; step < static_cast<Step>(cycles); ++step) {
    for (const Stimulus& stimulus : driver.sample(step).stimuli) {
      std::ranges::transform(stimulus.spikes, std::back_inserter(packet),
                             [](const Spike& spike) { return spike.at.channel; });
    }
    tidy_packet(packet);
    words.clear();
    contest.append_targets(packet, words);
    bank->add(words);
    recorder.integrated(PopulationId(0), {.synapses = words.size()});

    const Cutoff cutoff = find_cutoff(contest, step, bank->tally());
    Threshold threshold{cutoff.level};
    if (cutoff.tied > cutoff.places) {
      words.clear();
      bank->list_tie_keys(cutoff.level, step, words);
      std::ranges::nth_element(words, words.begin() + cutoff.places - 1);
      threshold.last_key = words[cutoff.places - 1];
    }
    packet.clear();
    const std::uint64_t updates = bank->settle(threshold, step, packet);
    record_winners(recorder, step, updates, packet, spikes);
    recorder.sample_finished();
  }
}

}  // namespace spikeloom
