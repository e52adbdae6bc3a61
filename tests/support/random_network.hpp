#pragma once

#include <vector>

#include "base/random.hpp"
#include "network/connectivity/sparse.hpp"
#include "tests/support/runs.hpp"

namespace spikeloom::test {

/// A connectivity, and the synapses that its definition calls for, listed one by one.
struct KnownConnectivity {
  std::shared_ptr<const Connectivity> connectivity;
  std::vector<Synapse> synapses;
};

Shape random_shape(RandomStream& random);
/// Any kind that can join the two shapes.
KnownConnectivity random_connectivity(Shape source, Shape target, RandomStream& random);
/// A small chip of SENECA cores.
Chip random_chip(RandomStream& random);

/// Cuts a population into boxes or lists.
std::vector<NeuronSet> random_partition(Shape shape, RandomStream& random);

/// A small network with every kind of neuron and projection, loops and delays, and its samples.
class RandomNetwork {
 public:
  explicit RandomNetwork(std::uint64_t seed);

  Workload workload() const { return scripted(network_, samples_); }
  Mapping random_mapping(std::size_t cores, RandomStream& random) const;

  struct Expected {
    std::vector<LoggedSpike> spikes;
    Activity activity;
  };

  /// Runs it one synapse and one step at a time, with none of the simulator's code.
  Expected simulate_plainly() const;

  struct Wires {
    PopulationId source;
    PopulationId target;
    Step delay;
    std::vector<Synapse> synapses;
  };

  const Network& network() const { return network_; }
  const std::vector<Wires>& wires() const { return wires_; }

 private:
  void add_population(RandomStream& random);
  void connect(PopulationId source, PopulationId target, RandomStream& random);
  void add_sample(RandomStream& random);

  Network network_;
  std::vector<Wires> wires_;
  std::vector<Sample> samples_;
};

}  // namespace spikeloom::test
