#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "noc/topologies/router_graph.hpp"

namespace spikeloom {

class Detours;

/// A bit for each virtual channel of a link.
using ChannelSet = std::uint8_t;

/// Finds a packet's next link: by the topology's own rule, or around dead links.
/// An *era* is a stretch of time in which no further link dies. The first begins with the run.
class Pathfinder {
 public:
  /// What one packet keeps to from end to end.
  struct Course {
    std::size_t era = 0;
    int variant = 0;
    bool is_detour = false;
  };

  struct Hop {
    LinkId link;
    ChannelSet channels = 0;  ///< It may take any of them.
  };

  explicit Pathfinder(const Topology& topology);

  const Topology& topology() const { return topology_; }
  const RouterGraph::Rule& rule() const { return rule_; }

  std::size_t eras() const { return eras_.size(); }
  Cycles start_of(std::size_t era) const { return eras_[era].start; }
  std::size_t era_at(Cycles cycle) const {
    std::size_t era = eras_.size() - 1;
    while (eras_[era].start > cycle) {
      --era;
    }
    return era;
  }
  bool has_dead_links(std::size_t era) const { return eras_[era].detours != nullptr; }
  bool is_dead(LinkId link, std::size_t era) const;
  bool is_cut_off(TileId tile, std::size_t era) const;
  /// Throws InputError, which names the core, if it is cut off.
  void require_way_to(TileId tile, std::size_t era) const;
  /// Whether detours have a virtual channel of their own. Without, all packets follow their rule.
  bool has_spare_channel() const { return topology_.virtual_channels() > rule_.channel_classes; }
  /// Whether a packet can pass an earlier one between the same two tiles.
  bool can_reorder() const { return topology_.virtual_channels() > 1 || rule_.variants > 1; }

  /// The variant, unless that meets a dead link on its way to one of the destinations.
  Course course(TileId source, std::span<const TileId> destinations, std::size_t era,
                int variant) const;
  Hop next(const Course& course, std::size_t source, std::size_t router, TileId destination) const;

 private:
  struct Era {
    Cycles start = 0;
    std::shared_ptr<const Detours> detours;  ///< Null while no link is dead.
  };

  ChannelSet channels_of(int channel_class, std::size_t era) const;

  Topology topology_;
  RouterGraph::Rule rule_;
  std::vector<Era> eras_;
};

}  // namespace spikeloom
