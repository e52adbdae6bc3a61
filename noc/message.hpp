#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/clock.hpp"
#include "network/spike.hpp"
#include "noc/packet_format.hpp"
#include "noc/path_stamp.hpp"
#include "noc/routes.hpp"

namespace spikeloom {

struct MessageHeader {
  enum class Kind : std::uint8_t {
    spikes,   ///< `spikes` were fired in `step` by `slice` of `population`.
    marker,   ///< `slice` of `population` has sent all its spikes of the steps before `end`.
    release,  ///< From the host: run the steps from `step` up to `end`. Those before are over.
    report,   ///< Towards the host: the steps before `end` are over, and `step` has the next work.
    increments,  ///< Never sent; it keeps released programs compiling.
    reduction,   ///< `words` belong to a `phase` of the reduction of `population` in `step`.
    contest = reduction,
  };

  /// Whom the spikes of a message name.
  enum class Address : std::uint8_t {
    source,  ///< The neurons that have fired.
    target,  ///< The targets of a rule-addressed projection, which the sender has looked up.
    forced,  ///< From the host: neurons that are to send; see `Stimulus`.
  };

  Kind kind = Kind::spikes;
  PopulationId population;
  SliceId slice;
  Step step = 0;
  Step end = 0;

  RouteId route;
  TrafficSize size;
  /// At most how long after its first packet a burst's last one leaves.
  Ticks spread = 0;
  /// Who sent it, and its number among that tile's. They order it on a board.
  TileId sender;
  std::uint64_t serial = 0;
  Ticks sent_at = 0;
  std::uint8_t phase = 0;
  /// Where `words` lie in a list that takes several packets, and whether they end it.
  std::uint32_t first_word = 0;
  bool ends_list = true;

  Address address = Address::source;
  /// Whether it repeats a count of the packets in flight. How often that is needed depends on the
  /// timing level, so such a message takes its time on the links but is not priced.
  bool is_recount = false;
  /// Whether it only loads the mesh, outside the window of a study, and is in no account.
  bool is_unmeasured = false;
  /// Given for a burst that the fast mesh has gathered from many senders: how long before its
  /// delivery its first packet arrived.
  std::optional<Ticks> waited;
  /// Of a release: the pass whose slices run those steps.
  std::uint32_t pass = 0;
  /// How long its sender has worked since its message before. A stall puts that work off too.
  Ticks work_before = 0;

  bool is_sync() const { return kind != Kind::spikes; }

  /// The layer that pays for carrying it. Synchronisation belongs to none.
  std::optional<PopulationId> layer() const {
    return is_sync() ? std::nullopt : std::optional(population);
  }
};

/// What tiles say to each other: one packet, or a burst of packets.
/// Messages from one tile to another arrive in the order in which they were sent. Only where the
/// mesh has several ways or virtual channels may spikes pass other spikes.
struct Message : MessageHeader {
  std::vector<Spike> spikes;
  std::vector<std::uint32_t> words;
  /// Given for a burst of unicast packets, which has no `route`. Its spikes are grouped by these
  /// tiles, and `words` has the size of each group.
  std::vector<TileId> destinations;
  std::size_t delivered = 0;  ///< Unused; it keeps released programs compiling.
  PathStamp path{};
};

}  // namespace spikeloom
