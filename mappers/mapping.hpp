#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "mappers/site.hpp"

namespace spikeloom {

struct Placement {
  PopulationId population;
  NeuronSet neurons;
  TileId tile;
};

/// Where every neuron lives. Stimuli are not in it: they live on the host.
using Mapping = IndexedVector<SliceId, Placement>;

struct MappingProblem {
  const Network& network;
  /// Site n is tile n.
  std::vector<Site> sites;
  std::int64_t shared_memory_bits = 0;
  std::uint64_t seed = 0;
  /// The chip's description, for messages.
  Location chip;
};

/// A way to cut and place a network. Register one with `Registration<Mapper, YourMapper>`.
class Mapper {
 public:
  static constexpr std::string_view category = "mapper";

  virtual ~Mapper() = default;

  /// Throws InputError, saying what is short and by how much, if the network does not fit.
  virtual Mapping map(const MappingProblem& problem) const = 0;
};

/// The memory that a mapping takes on each site, in bits.
IndexedVector<TileId, std::int64_t> memory_used(const MappingProblem& problem,
                                                const Mapping& mapping);

/// Throws InputError unless every neuron is in exactly one slice and every core can hold its own.
void check_mapping(const MappingProblem& problem, const Mapping& mapping);

/// A number of bits as "256 KiB".
std::string describe_bits(std::int64_t bits);

}  // namespace spikeloom
