#include "network/engine/probe_reader.hpp"

#include <algorithm>

namespace spikeloom {

ProbeReader::ProbeReader(PopulationId id, const Population& population, const NeuronSet& neurons)
    : id_(id), neurons_(neurons) {
  for (const Probe& probe : population.probes) {
    if (probe.variable == Probe::weights) {
      continue;
    }
    if (probe.variable == Probe::spikes) {
      spike_probes_.push_back(&probe);
      continue;
    }
    for (std::uint32_t local = 0; local < neurons.size(); ++local) {
      if (const std::int64_t number = neurons.number(local); probe.watches(number)) {
        watched_.push_back({local, number, &probe});
      }
    }
  }
}

void ProbeReader::read(Step step, const NeuronKernel& kernel,
                       std::span<const std::uint32_t> evaluated, std::span<const Firing> fired,
                       std::vector<Reading>& readings) const {
  for (const Probe* probe : spike_probes_) {
    if (!probe->steps.contains(step)) {
      continue;
    }
    for (const Firing& firing : fired) {
      if (const std::int64_t number = neurons_.number(firing.neuron); probe->watches(number)) {
        readings.push_back({step, id_, Probe::spikes, number, static_cast<double>(firing.value)});
      }
    }
  }
  for (const auto& [local, number, probe] : watched_) {
    if (probe->steps.contains(step) && std::ranges::binary_search(evaluated, local)) {
      const auto variable = static_cast<std::uint32_t>(probe->variable);
      readings.push_back({step, id_, variable, number, kernel.state(variable, local)});
    }
  }
}

std::vector<Reading> read_stimulus(PopulationId id, const Population& stimulus, Step step,
                                   std::span<const Spike> spikes) {
  std::vector<Reading> readings;
  for (const Probe& probe : stimulus.probes) {
    for (const Spike& spike : spikes) {
      const std::int64_t number = stimulus.shape.number(spike.at);
      if (probe.variable == Probe::spikes && probe.steps.contains(step) && probe.watches(number)) {
        readings.push_back({step, id, Probe::spikes, number, static_cast<double>(spike.value)});
      }
    }
  }
  return readings;
}

}  // namespace spikeloom
