#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "network/engine/detail/synapse_table.hpp"
#include "network/engine/layer.hpp"
#include "network/plasticity/plasticity.hpp"
#include "network/plasticity/records.hpp"

namespace spikeloom {

/// The weights of one projection with a learning rule, as one slice's memory or devices hold them.
class LearntWeights {
 public:
  /// `layer` must outlive it, and `input` is one of its own.
  LearntWeights(const Layer& layer, const Projection& input, NeuronSet targets);

  const SynapseTable& table() const { return table_; }
  /// What the rule reads.
  double operator[](std::uint32_t synapse) const { return weights_[synapse]; }
  /// What spikes get.
  std::span<const double> conducted() const { return conducted_.empty() ? weights_ : conducted_; }

  /// Returns how many have changed. `wanted` is used up.
  std::uint64_t store(std::span<const std::uint32_t> synapses, std::span<double> wanted, Step step);

  /// Moves what the probes have seen to the end of `changes`.
  void take_changes(std::vector<WeightChange>& changes);
  void list(std::vector<LearntWeight>& weights) const;
  std::uint64_t most_writes() const;

 private:
  SynapsePlace place_of(std::uint32_t synapse) const;
  void pass_through_memory(std::span<double> weights) const;
  void write(std::uint32_t synapse, double weight, Step step);

  const Layer& layer_;
  const Projection& input_;
  const Plasticity& plasticity_;
  NeuronSet targets_;
  std::vector<double> weights_;
  SynapseTable table_;
  std::vector<double> conducted_;  ///< Empty without devices.
  std::vector<std::uint64_t> writes_;
  std::vector<const Probe*> probes_;
  std::vector<WeightChange> changes_;
};

}  // namespace spikeloom
