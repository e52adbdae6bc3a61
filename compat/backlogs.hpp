#pragma once

#include <vector>
#include "base/clock.hpp"
#include "noc/settings.hpp"
#include "noc/topology.hpp"
#include "noc/traffic.hpp"

namespace spikeloom {

/// The link model of release 0.1.0 for single packets to anywhere, which no mesh uses. Each link
/// works off a backlog, and a packet waits for the longest on its way. Reserving link after link
/// would pile up waits that do not exist, when a hundred thousand packets start at once.
class Backlogs {
 public:
  struct Departure {
    Cycles burst = 0;   ///< When the packet's burst starts. These must not go back in time.
    Cycles packet = 0;  ///< When it leaves itself.
  };

  Backlogs(const Topology& topology, const NocSettings& settings);

  /// Where a packet has come to, and when.
  struct Leg {
    LinkId last;  ///< Its destination's link, or one to the next chip, which it has yet to cross.
    Cycles time = 0;
  };

  /// Takes a packet from the link `first` through one chip, and adds to `hops`.
  Leg carry(LinkId first, TileId destination, Departure departure, Hops& hops);

  void add_flits(IndexedVector<LinkId, std::uint64_t>& flits_by_link) const;

 private:
  /// The links of a straight run lie side by side.
  std::size_t place_of(Position from, Direction direction) const;
  std::int32_t join(std::size_t first, int count, std::int32_t time);
  void move_origin(Cycles time);

  const Topology& topology_;
  const NocSettings& settings_;
  Position extent_;  ///< In routers.
  std::int32_t occupancy_;
  std::vector<Position> routers_;  ///< By tile.
  /// From `origin_`, in 32 bits so that a vector holds a run of links.
  std::vector<std::int32_t> busy_until_;
  Cycles origin_ = 0;
  /// How many more packets each link has carried than the one before it.
  std::vector<std::int64_t> more_packets_;
};

}  // namespace spikeloom
