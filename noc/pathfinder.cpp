#include "noc/pathfinder.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "noc/detail/detours.hpp"

namespace spikeloom {
namespace {

ChannelSet channel_range(int first, int end) {
  return static_cast<ChannelSet>((1U << end) - (1U << first));
}

[[noreturn]] void refuse_turn(const RouterGraph& graph, std::size_t router,
                              RouterGraph::Turn turn) {
  throw InputError(
      {"chip.noc.topology"},
      fmt::format("at router {}, its rule takes port {} in class {}, which do not both "
                  "exist",
                  graph.name(router), turn.port, turn.channel_class),
      "Keep RouterGraph::turn below the router's ports and the rule's channel_classes.");
}

}  // namespace

Pathfinder::Pathfinder(const Topology& topology)
    : topology_(topology), rule_(topology.graph().rule()), eras_(1) {
  const std::vector<MeshFault>& faults = topology.faults();
  for (std::size_t struck = 1; struck <= faults.size(); ++struck) {
    const Cycles start = faults[struck - 1].from;
    if (struck == faults.size() || faults[struck].from > start) {
      Era& era = start == 0 ? eras_.front() : eras_.emplace_back();
      era = {start, std::make_shared<Detours>(topology, struck)};
    }
  }
}

bool Pathfinder::is_dead(LinkId link, std::size_t era) const {
  return has_dead_links(era) && eras_[era].detours->is_dead(link);
}

bool Pathfinder::is_cut_off(TileId tile, std::size_t era) const {
  return has_dead_links(era) && eras_[era].detours->is_cut_off(topology_.router_number(tile));
}

void Pathfinder::require_way_to(TileId tile, std::size_t era) const {
  if (!is_cut_off(tile, era)) {
    return;
  }
  while (era > 0 && is_cut_off(tile, era - 1)) {
    --era;
  }
  const auto cause = std::ranges::find(topology_.faults(), start_of(era), &MeshFault::from);
  std::vector<std::string> regions;
  for (const TileId core : topology_.cores()) {
    if (const Position at = topology_.position(core);
        is_cut_off(core, eras() - 1) && !is_cut_off(core, 0)) {
      regions.push_back(fmt::format("{{x: {}, y: {}, dead: true}}", at.x, at.y));
    }
  }
  throw InputError(
      cause->where,
      fmt::format("{} is cut off from cycle {} on, but the run still needs it",
                  topology_.name(tile), start_of(era)),
      fmt::format("Leave 'at' out, so that the mapper knows of the fault. Or keep such cores out "
                  "of the mapping with chip.regions: [{}]",
                  join(regions, ", ")));
}

Pathfinder::Course Pathfinder::course(TileId source, std::span<const TileId> destinations,
                                      std::size_t era, int variant) const {
  const Course usual{era, variant};
  if (!has_dead_links(era)) {
    return usual;
  }
  const std::size_t start = topology_.router_number(source);
  const auto meets_dead_link = [&](TileId destination) {
    LinkId link = next(usual, start, start, destination).link;
    while (topology_.is_hop(link) && !is_dead(link, era)) {
      link = next(usual, start, topology_.end_of(link), destination).link;
    }
    return topology_.is_hop(link);
  };
  if (has_spare_channel() && std::ranges::none_of(destinations, meets_dead_link)) {
    return usual;
  }
  return {.era = era, .is_detour = true};
}

Pathfinder::Hop Pathfinder::next(const Course& course, std::size_t source, std::size_t router,
                                 TileId destination) const {
  const std::size_t goal = topology_.router_number(destination);
  if (router == goal) {
    return {topology_.ejection(destination), channel_range(0, topology_.virtual_channels())};
  }
  if (course.is_detour) {
    const int all = topology_.virtual_channels();
    return {eras_[course.era].detours->next_link(router, goal),
            channel_range(has_spare_channel() ? all - 1 : 0, all)};
  }
  const RouterGraph::Turn turn = topology_.graph().turn({source, goal, course.variant}, router);
  if (turn.port >= topology_.ports() || turn.channel_class >= rule_.channel_classes ||
      turn.channel_class < RouterGraph::any_class) {
    refuse_turn(topology_.graph(), router, turn);
  }
  return {topology_.link_from(router, turn.port), channels_of(turn.channel_class, course.era)};
}

ChannelSet Pathfinder::channels_of(int channel_class, std::size_t era) const {
  const int shared = topology_.virtual_channels() - (has_dead_links(era) ? 1 : 0);
  if (channel_class == RouterGraph::any_class) {
    return channel_range(0, shared);
  }
  return channel_range(channel_class * shared / rule_.channel_classes,
                       (channel_class + 1) * shared / rule_.channel_classes);
}

}  // namespace spikeloom
