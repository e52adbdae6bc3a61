#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "noc/detail/link_table.hpp"
#include "noc/routes.hpp"

namespace spikeloom {

/// The parts of routes that lie on one chip, as lists that the fast mesh can go through without a
/// decision. Each is made when it is first used.
class FlatRoutes {
 public:
  /// One link. Segments are numbered from 1, and 0 stands for where the part begins.
  struct Segment {
    std::uint32_t place = 0;  ///< In the `LinkTable`.
    std::uint32_t after = 0;  ///< The segment before it.
  };

  /// A segment that leads into a tile, or to another chip.
  struct End {
    std::uint32_t segment = 0;
    std::uint32_t target = 0;  ///< The tile's number, or the link's place in the route.
  };

  struct Part {
    std::uint32_t first_segment = 0;
    std::uint32_t segments = 0;
    std::uint32_t injections = 0;  ///< Of the segments, of which they are the first.
    std::uint32_t first_end = 0;
    std::uint32_t tiles = 0;
    std::uint32_t exits = 0;
  };

  FlatRoutes(const RouteTable& routes, const LinkTable& links) : routes_(routes), links_(links) {}

  /// The part of a route on the chip of its source.
  const Part& from_source(RouteId id) {
    if (id.value() >= from_source_.size()) {
      from_source_.resize(routes_.size());
    }
    Part& part = from_source_[id.value()];
    if (part.segments == 0) [[unlikely]] {
      part = flatten(routes_[id], 0, routes_[id].copies);
      part.injections = routes_[id].copies;
    }
    return part;
  }
  /// The part on the chip that a route enters over one of its branches.
  const Part& from_branch(RouteId id, std::uint32_t branch);

  std::span<const Segment> segments(const Part& part) const {
    return {segments_.data() + part.first_segment, part.segments};
  }
  std::span<const End> tiles(const Part& part) const {
    return {ends_.data() + part.first_end, part.tiles};
  }
  std::span<const End> exits(const Part& part) const {
    return {ends_.data() + part.first_end + part.tiles, part.exits};
  }

 private:
  Part flatten(const Route& route, std::uint32_t first_branch, std::uint32_t branches);

  const RouteTable& routes_;
  const LinkTable& links_;
  std::vector<Part> from_source_;
  std::map<std::pair<RouteId, std::uint32_t>, Part> from_branch_;
  std::vector<Segment> segments_;
  std::vector<End> ends_;
};

}  // namespace spikeloom
