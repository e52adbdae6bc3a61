#pragma once

#include <cstdint>
#include <vector>

#include "noc/topology.hpp"
#include "workloads/network/network.hpp"

namespace spikeloom {

/// What a core must store to hold one slice, in values of whatever width it uses.
struct SliceDemand {
  /// Neuron variables, and a sum for every step that can have input pending.
  std::int64_t states = 0;
  std::int64_t parameters = 0;
  SynapseStorage synapses;
};

SliceDemand demand_of(const Network& network, PopulationId population, const NeuronSet& neurons);

/// What a mapper may know of a kind of core.
class Capacity {
 public:
  virtual ~Capacity() = default;

  virtual std::int64_t memory_bits() const = 0;
  virtual std::int64_t bits_for(const SliceDemand& demand) const = 0;
  /// What it keeps in the chip's shared memory instead.
  virtual std::int64_t shared_bits_for(const SliceDemand& /*demand*/) const { return 0; }
  /// The part of `bits_for` that may move to shared memory when the core is full.
  virtual std::int64_t spillable_bits_for(const SliceDemand& /*demand*/) const { return 0; }
};

/// A place for slices.
struct Site {
  TileId tile;
  Position position;
  const Capacity* capacity = nullptr;
};

}  // namespace spikeloom
