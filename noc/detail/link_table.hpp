#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

#include "base/clock.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

/// The state of each link in the fast mesh. The links of a straight run lie side by side, so that a
/// long path touches little of the host's memory.
class LinkTable {
 public:
  /// Its latest unbroken run of reservations.
  struct Link {
    Cycles busy_from = 0;
    Cycles free_from = 0;

    /// Returns when the reservation starts.
    Cycles reserve(Cycles earliest, Cycles cycles) {
      busy_from = earliest > free_from ? earliest : busy_from;
      free_from = std::max(earliest, free_from) + cycles;
      return free_from - cycles;
    }
  };

  explicit LinkTable(const Topology& topology)
      : extent_{topology.width() / topology.cluster().width,
                topology.height() / topology.cluster().height},
        links_(topology.links()),
        more_flits_(topology.links() + 1) {
    for (const LinkId link : IndexRange<LinkId>(topology.links())) {
      const auto direction = static_cast<Direction>(link.value() % directions);
      places_.add(topology.is_hop(link) ? place_of(topology.router_before(link), direction)
                                        : link.value());
    }
  }

  Link& operator[](LinkId link) { return links_[places_[link]]; }

  // Each counts unicast flits on some links, and returns those. Routes count their own flits.
  std::span<Link> use(LinkId link, std::uint64_t flits) { return use(places_[link], 1, flits); }
  /// From one router to another in the same row or column.
  std::span<Link> use(Position from, Position to, std::uint64_t flits) {
    const int hops = std::abs(to.x - from.x) + std::abs(to.y - from.y);
    if (to.x < from.x || to.y < from.y) {
      return use(place_of(to, to.x < from.x ? Direction::minus_x : Direction::minus_y) + 1, hops,
                 flits);
    }
    return use(place_of(from, to.x > from.x ? Direction::plus_x : Direction::plus_y), hops, flits);
  }

  void add_unicast_flits(IndexedVector<LinkId, std::uint64_t>& flits_by_link) const {
    std::vector<std::uint64_t> flits(more_flits_.size());
    std::partial_sum(more_flits_.begin(), more_flits_.end(), flits.begin());
    for (const LinkId link : flits_by_link.ids()) {
      flits_by_link[link] += flits[places_[link]];
    }
  }

 private:
  std::span<Link> use(std::size_t first, std::size_t count, std::uint64_t flits) {
    more_flits_[first] += flits;
    more_flits_[first + count] -= flits;
    return std::span(links_).subspan(first, count);
  }

  std::uint32_t place_of(Position from, Direction direction) const {
    const bool is_along_x = direction == Direction::plus_x || direction == Direction::minus_x;
    const int within = is_along_x ? from.y * extent_.x + from.x : from.x * extent_.y + from.y;
    return static_cast<int>(direction) * extent_.x * extent_.y + within;
  }

  Position extent_;  ///< In routers.
  IndexedVector<LinkId, std::uint32_t> places_;
  std::vector<Link> links_;
  /// How many more unicast flits each link has carried than the one before it, modulo 2^64.
  std::vector<std::uint64_t> more_flits_;
};

}  // namespace spikeloom
