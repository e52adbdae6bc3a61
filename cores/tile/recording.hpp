#pragma once

#include <optional>
#include <set>
#include <vector>
#include "base/bins.hpp"
#include "noc/message.hpp"
#include "noc/topology.hpp"

namespace spikeloom {

struct RecordingRequest {
  /// Each core's and link's load over time, in bins.
  bool timeline = false;
  /// Each piece of work and each message, within the limits below. An empty set is no limit.
  bool traces = false;
  std::set<TileId> cores;
  std::set<PopulationId> layers;
  double from_s = 0;
  double until_s = 1e300;
};

enum class Task : std::uint8_t { evaluating, receiving };

struct Doing {
  Task task = Task::evaluating;
  std::optional<PopulationId> layer;  ///< None for synchronisation.

  bool operator==(const Doing&) const = default;
};

struct WorkSpan {
  TileId core;
  Doing doing;
  Ticks begin = 0;
  Ticks end = 0;
};

/// Work of one core in the first rounds of a run. It includes gaps and other work that are too
/// short to show.
struct OpeningSpan {
  Ticks begin = 0;
  Ticks end = 0;
  Ticks busy = 0;
  PathEntry entry{};
};

/// A message at one of its destinations.
struct Delivered {
  Message::Kind kind{};
  std::optional<PopulationId> layer;
  Step step = 0;
  TileId source;
  TileId destination;
  TrafficSize size;
  std::optional<Ticks> sent;
  Ticks arrived = 0;
  /// Its number among its source's, which the copies of a multicast share. It is 0 for some of a
  /// burst's unicast packets.
  std::uint64_t serial = 0;
};

inline Delivered describe_delivery(const MessageHeader& message, TileId destination,
                                   TrafficSize size, Ticks arrived) {
  return {message.kind, message.layer(), message.step, message.sender, destination,
          size,         message.sent_at, arrived,      message.serial};
}

/// What the tiles did when.
struct Recording {
  static constexpr std::size_t most_traced = 2'000'000;

  Recording(RecordingRequest wanted, const Topology& mesh, double ticks_a_second, Clock clock);

  void note_work(const WorkSpan& span);
  void note_opening(TileId core, const OpeningSpan& span);
  /// `taken` is when the tile turned to it.
  void note_arrival(const Delivered& message, Ticks taken);
  /// The same for the timeline alone.
  void note_input(TileId tile, std::uint64_t flits, Ticks arrived, Ticks taken) {
    if (request.timeline && taken > arrived) {
      queued.add(tile.value(), arrived, taken, static_cast<double>(flits));
    }
  }
  /// A message has left its sender's output FIFO.
  void note_departure(TileId sender, const Message& message, Ticks left);
  /// The same where there is no FIFO: a burst waits for the sender's own link, which it then takes
  /// for `link_cycles`.
  void note_burst(TileId sender, const Message& burst, Cycles link_cycles);

  void pack(Bytes& bytes) const;
  void absorb(Bytes& bytes);
  /// Gives all bins one width, and sorts the traces by time.
  void finish(Ticks finish_time);

  double seconds(Ticks ticks) const { return static_cast<double>(ticks) / ticks_per_second; }

  RecordingRequest request;
  Topology topology;
  double ticks_per_second;
  Ticks end = 0;
  Bins busy;        ///< Ticks, by tile.
  Bins queued;      ///< Flits times the ticks for which they wait, by tile.
  Bins link_flits;  ///< By link between routers.
  std::vector<WorkSpan> work;
  std::vector<Delivered> messages;
  bool is_cut_short = false;
  /// For a timeline: how many rounds `opening` covers, and the most spans that are told apart while
  /// the time doubles.
  std::uint64_t opening_rounds = 0;
  Ticks opening_detail = 1;
  IndexedVector<TileId, std::vector<OpeningSpan>> opening;
  Bins unsent;  ///< As `queued`, for the tiles' output.

 private:
  bool traces(TileId core, std::optional<PopulationId> layer, Ticks begin, Ticks until);

  Clock mesh_clock_;
  IndexedVector<TileId, Ticks> link_free_;
};

}  // namespace spikeloom
