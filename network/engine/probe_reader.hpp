#pragma once

#include <span>
#include <tuple>
#include <vector>
#include "network/network.hpp"

namespace spikeloom {

/// One value that a probe saw. A state is read after its neuron has been evaluated.
struct Reading {
  Step step = 0;
  PopulationId population;
  std::uint32_t variable = Probe::spikes;
  std::int64_t neuron = 0;
  double value = 0;

  auto place() const { return std::tuple(step, population, neuron, variable); }
};

/// A population's probes, narrowed to one slice.
class ProbeReader {
 public:
  ProbeReader(PopulationId id, const Population& population, const NeuronSet& neurons);

  bool empty() const { return watched_.empty() && spike_probes_.empty(); }
  /// Appends what the probes see of one evaluation. Only `evaluated` neurons are read, so that the
  /// readings do not depend on which others share their slice.
  void read(Step step, const NeuronKernel& kernel, std::span<const std::uint32_t> evaluated,
            std::span<const Firing> fired, std::vector<Reading>& readings) const;

 private:
  struct Watched {
    std::uint32_t local;
    std::int64_t number;
    const Probe* probe;
  };

  PopulationId id_;
  NeuronSet neurons_;
  std::vector<const Probe*> spike_probes_;
  std::vector<Watched> watched_;  ///< For their states.
};

/// What the probes see of spikes that no slice has made, as a stimulus's are.
std::vector<Reading> read_stimulus(PopulationId id, const Population& stimulus, Step step,
                                   std::span<const Spike> spikes);

}  // namespace spikeloom
