#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "base/bytes.hpp"
#include "base/clock.hpp"
#include "base/index.hpp"

namespace spikeloom {

/// What a stretch of the critical path was spent on. The layers follow these.
// NOLINTNEXTLINE(performance-enum-size): it also numbers the layers.
enum class PathEntry : std::uint32_t { mesh, synchronisation, memory, waiting, first_layer };

inline PathEntry path_entry_of(PopulationId layer) {
  return static_cast<PathEntry>(static_cast<std::uint32_t>(PathEntry::first_layer) + layer.value());
}

/// All the time from the start of a run until `end`, by entry.
struct PathTotals {
  Ticks end = 0;
  std::vector<Ticks> ticks;

  void extend(PathEntry entry, Ticks until) {
    const auto place = static_cast<std::size_t>(entry);
    if (place >= ticks.size()) {
      ticks.resize(place + 1);
    }
    ticks[place] += until - end;
    end = until;
  }
};

/// The chain of work and waits that led to a message. It is the simulator's own note, and takes no
/// flits. The messages of one piece of work share their totals, and differ only in the last
/// stretch.
struct PathStamp {
  std::shared_ptr<PathTotals> totals;  ///< Null if there are none yet. Not changed while shared.
  Ticks end = 0;
  PathEntry last = PathEntry::mesh;

  void pack(Bytes& bytes) const {
    const PathTotals& own = totals ? *totals : PathTotals{};
    bytes.put(own.end, own.ticks, end, last);
  }
  void unpack(Bytes& bytes) {
    totals = std::make_shared<PathTotals>();
    bytes.get(totals->end, totals->ticks, end, last);
  }
};

}  // namespace spikeloom
