#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

/// A packet of a study of the mesh alone.
struct TestPacket {
  Cycles created = 0;
  TileId source;
  std::vector<TileId> destinations;
  std::uint32_t flits = 1;
  bool is_sync = false;  ///< Whether it is carried and priced as a marker is.
};

/// One row of a table of rates.
struct Flow {
  TileId source;
  std::vector<TileId> destinations;
  double packets_per_cycle = 0;
  std::uint32_t flits = 1;
};

/// In flits for each core and cycle.
double load_of(const std::vector<Flow>& flows, const Topology& topology);
/// The flits in a cycle of the node that sends most.
double highest_source_load(const std::vector<Flow>& flows);

enum class Pattern : std::uint8_t {
  uniform,
  transpose,
  bit_complement,
  tornado,
  shuffle,
  hotspot,
  multicast,
};

/// In the order of `Pattern`'s values.
std::vector<std::string> pattern_names();

struct SyntheticTraffic {
  Pattern pattern = Pattern::uniform;
  double load = 0.1;  ///< Flits that each node creates in a cycle.
  std::uint32_t packet_flits = 1;
  std::uint32_t fanout = 4;  ///< Destinations of each node under `multicast`.
  /// The nodes that take part: a rectangle from (0, 0).
  int width = 1;
  int height = 1;
  std::uint64_t seed = 1;
  /// If given, they take the pattern's place, with their rates scaled to the `load`.
  std::vector<Flow> flows{};
};

/// Whether the load asks some flow for more than a packet in each cycle.
bool has_capped_rate(const SyntheticTraffic& traffic, const Topology& topology);

/// Gives packets in order of creation, without end. In every cycle each node creates one with the
/// same probability. Throws InputError if the pattern does not suit the rectangle.
std::function<TestPacket()> make_generator(const SyntheticTraffic& traffic,
                                           const Topology& topology);

}  // namespace spikeloom
