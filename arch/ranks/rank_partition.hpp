#pragma once

#include <memory>
#include "arch/description/chip.hpp"
#include "base/bytes.hpp"
#include "base/ranks.hpp"
#include "network/driver.hpp"
#include "noc/mesh.hpp"

namespace spikeloom {

/// One process's share of a board. No message between chips is faster than their link, so all
/// can run that far beyond the next event without hearing from each other.
class RankPartition {
 public:
  /// Throws InputError if there are more ranks than chips.
  RankPartition(const Chip& chip, Ranks& ranks, Driver& driver);
  ~RankPartition();

  bool is_first() const { return ranks_.rank() == 0; }
  bool holds(TileId tile) const { return rank_of(topology_.chip_of(tile)) == ranks_.rank(); }
  /// The workload's driver on rank 0, which has the host. Elsewhere, one that passes all on to it.
  Driver& driver();

  /// For `MeshContext::send_away`. Returns false if the link leads to a chip of this rank.
  bool send_away(const Crossing& crossing, const RouteTable& routes);
  /// Runs the kernel until nothing is left to happen in any process.
  void run(Mesh& mesh, RouteTable& routes, PayloadPool& payloads, Clock clock);

  /// Rank 0's value, in all.
  Ticks broadcast(Ticks time);
  /// On rank 0, the others' messages. Elsewhere nothing.
  std::vector<Bytes> gather(Bytes message);

 private:
  class Forwarder;

  int rank_of(std::size_t chip) const;
  /// Returns when the next event is, in any process.
  Ticks exchange(Mesh& mesh, RouteTable& routes, PayloadPool& payloads);

  const Topology& topology_;
  Cycles link_cycles_;
  Ranks& ranks_;
  Driver& driver_;
  std::unique_ptr<Forwarder> forwarder_;
  std::vector<Bytes> mail_;  ///< The crossings for each rank, until the next exchange.
  Ticks earliest_sent_ = end_of_time;
  /// The routes that were made before the run, which have the same numbers on every rank.
  std::size_t known_routes_ = 0;
  Clock clock_;
};

}  // namespace spikeloom
