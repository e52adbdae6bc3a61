#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "base/clock.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

/// The state of each link in the fast mesh. In a mesh, the links of a straight run lie side by
/// side, so that a long path touches little of the host's memory.
class LinkTable {
 public:
  struct Reservation {
    Cycles start = 0;
    /// It has waited for a later reservation, though it would have fitted in before that.
    bool waited_idly = false;
  };

  explicit LinkTable(const Topology& topology)
      : extent_{topology.width() / topology.cluster().width,
                topology.height() / topology.cluster().height},
        busy_from_(topology.links()),
        free_from_(topology.links()),
        more_flits_(topology.links() + 1) {
    for (const LinkId link : IndexRange<LinkId>(topology.links())) {
      const auto direction = static_cast<Direction>(link.value() % directions);
      places_.add(topology.is_mesh() && topology.is_hop(link)
                      ? place_of(topology.router_before(link), direction)
                      : link.value());
    }
  }

  std::uint32_t place_of(LinkId link) const { return places_[link]; }
  Cycles free_from(LinkId link) const { return free_from_[places_[link]]; }

  /// It has no branch, since the host could not predict which links are busy.
  Reservation reserve(std::uint32_t place, Cycles earliest, Cycles cycles) {
    const Cycles free_from = free_from_[place];
    const Cycles busy_from = busy_from_[place];
    const Cycles start = std::max(earliest, free_from);
    busy_from_[place] = std::max(busy_from, earliest * static_cast<Cycles>(earliest > free_from));
    free_from_[place] = start + cycles;
    return {start, earliest + cycles <= busy_from};
  }

  /// What some unicast packets ask of each link on their path.
  struct Load {
    Cycles sent = 0;  ///< The present, so no later message could fit in before them.
    Cycles cycles = 0;
    std::uint64_t flits = 0;
  };

  /// Returns when the load starts. Its flits are counted here, whereas routes count their own.
  Cycles add_load(LinkId link, Load load) { return add_load(places_[link], 1, load); }
  /// From one router to another in the same row or column. Returns the latest start.
  Cycles add_load(Position from, Position to, Load load) {
    const bool is_along_x = from.y == to.y;
    const std::uint32_t first =
        to.x < from.x || to.y < from.y
            ? place_of(to, is_along_x ? Direction::minus_x : Direction::minus_y) + 1
            : place_of(from, is_along_x ? Direction::plus_x : Direction::plus_y);
    return add_load(first, distance(from, to), load);
  }

  void add_unicast_flits(IndexedVector<LinkId, std::uint64_t>& flits_by_link) const {
    std::vector<std::uint64_t> flits(more_flits_.size());
    std::partial_sum(more_flits_.begin(), more_flits_.end(), flits.begin());
    for (const LinkId link : flits_by_link.ids()) {
      flits_by_link[link] += flits[places_[link]];
    }
  }

 private:
  Cycles add_load(std::size_t first, std::size_t count, Load load) {
    more_flits_[first] += load.flits;
    more_flits_[first + count] -= load.flits;
    Cycles latest_start = load.sent;
    for (Cycles& free_from : std::span(free_from_).subspan(first, count)) {
      const Cycles start = std::max(load.sent, free_from);
      latest_start = std::max(latest_start, start);
      free_from = start + load.cycles;
    }
    return latest_start;
  }

  std::uint32_t place_of(Position from, Direction direction) const {
    const bool is_along_x = direction == Direction::plus_x || direction == Direction::minus_x;
    const int within = is_along_x ? from.y * extent_.x + from.x : from.x * extent_.y + from.y;
    return static_cast<int>(direction) * extent_.x * extent_.y + within;
  }

  Position extent_;  ///< In routers.
  IndexedVector<LinkId, std::uint32_t> places_;
  // Each link's latest unbroken run of reservations.
  std::vector<Cycles> busy_from_;
  std::vector<Cycles> free_from_;
  /// How many more unicast flits each link has carried than the one before it, modulo 2^64.
  std::vector<std::uint64_t> more_flits_;
};

}  // namespace spikeloom
