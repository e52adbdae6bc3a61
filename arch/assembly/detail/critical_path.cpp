#include "arch/assembly/detail/critical_path.hpp"

#include <algorithm>
#include <map>

namespace spikeloom {
namespace {

/// What one tile did and got, by time. The walk takes them from the back.
struct TileHistory {
  std::vector<const WorkSpan*> work;
  std::vector<const Delivered*> messages;

  void forget_after(Ticks time) {
    while (!work.empty() && work.back()->begin >= time) {
      work.pop_back();
    }
    while (!messages.empty() && messages.back()->arrived > time) {
      messages.pop_back();
    }
  }

  bool last_waited_for_a_message() const {
    return !messages.empty() && (work.empty() || messages.back()->arrived > work.back()->end);
  }
};

}  // namespace

// Where samples overlap, the path to an answer may bypass some of what led to that sample's start.
// Such an entry comes out below zero, and the others then share the latency.
CriticalPath share_out_latency(std::vector<double> ticks, double latency_s, std::size_t layers) {
  ticks.resize(static_cast<std::size_t>(PathEntry::first_layer) + layers);
  double total = 0;
  for (double& part : ticks) {
    part = std::max(part, 0.0);
    total += part;
  }
  const auto seconds = [&](PathEntry entry) {
    return latency_s * ratio(ticks[static_cast<std::size_t>(entry)], total);
  };
  CriticalPath path{.mesh_s = seconds(PathEntry::mesh),
                    .synchronisation_s = seconds(PathEntry::synchronisation),
                    .memory_s = seconds(PathEntry::memory),
                    .waiting_s = seconds(PathEntry::waiting)};
  for (const PopulationId layer : IndexRange<PopulationId>(layers)) {
    path.layers_s.add(seconds(path_entry_of(layer)));
  }
  return path;
}

std::vector<PathShare> find_critical_path(const Recording& recording) {
  IndexedVector<TileId, TileHistory> tiles(recording.topology.tiles());
  for (const WorkSpan& span : recording.work) {
    tiles[span.core].work.push_back(&span);
  }
  for (const Delivered& message : recording.messages) {
    tiles[message.destination].messages.push_back(&message);
  }
  std::map<std::pair<TileId, PopulationId>, Ticks> ticks;
  TileId tile = recording.topology.host();
  for (Ticks time = recording.end;;) {
    TileHistory& history = tiles[tile];
    history.forget_after(time);
    if (history.last_waited_for_a_message()) {
      const Delivered& message = *history.messages.back();
      history.messages.pop_back();
      tile = message.source;
      time = message.sent.value_or(message.arrived);
    } else if (!history.work.empty()) {
      const WorkSpan& span = *history.work.back();
      if (span.doing.layer) {
        ticks[{tile, *span.doing.layer}] += std::min(time, span.end) - span.begin;
      }
      time = span.begin;
    } else {
      break;
    }
  }
  std::vector<PathShare> path;
  path.reserve(ticks.size());
  for (const auto& [place, length] : ticks) {
    path.push_back({place.first, place.second, recording.seconds(length)});
  }
  return path;
}

}  // namespace spikeloom
