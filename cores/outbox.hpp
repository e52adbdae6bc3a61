#pragma once

#include <span>
#include <vector>

#include "cores/tile.hpp"

namespace spikeloom {

/// The messages that one piece of a tile's work produces, in the order in which they will leave.
class Outbox {
 public:
  struct Item {
    Payload payload;
    Outlet outlet;
    /// How many of the work's spikes have been found when it can leave.
    std::size_t spikes_found = 0;
    /// The work between the item before and this one.
    Cycles cycles_before = 0;
    Cycles cycles_after = 0;  ///< All the work that is left then.
  };

  explicit Outbox(RunContext& run) : run_(run) {}

  // Each returns what will be sent.
  /// Sorts a slice's spikes into one burst for each set of destinations.
  TrafficSize add_spikes(SliceId slice, Step step, std::span<const Spike> spikes);
  TrafficSize add_marker(SliceId slice, Step end);
  TrafficSize add_sync(Message::Kind kind, const Outlet& outlet, Step step, Step end);

  /// Spreads the work that made these messages over them, as if its spikes were found at an even
  /// pace. Returns the cycles that no message waits for.
  Cycles pace(Cycles cycles);

  bool empty() const { return items_.empty(); }
  Item& front() { return items_[next_]; }
  const Item& front() const { return items_[next_]; }
  void pop();

 private:
  /// A message that is being filled. It can leave once its first packet is whole.
  struct Burst {
    std::vector<Spike>* spikes = nullptr;
    std::size_t item = 0;
    std::size_t room_in_first_packet = 0;
    bool is_single_packet = false;

    void close_first_packet() {
      room_in_first_packet = 0;
      spikes = is_single_packet ? nullptr : spikes;
    }
  };

  Message& add(Message::Kind kind, const Outlet& outlet);
  void fill_bursts(SliceId slice, std::span<const Spike> spikes);
  /// Flit-level routers need them, and so do cores that may evaluate between any two packets.
  bool sends_single_packets(const Outlet& outlet) const;
  /// Without multicast, the tile sends each packet once for every destination.
  TrafficSize as_sent(const Item& item) const;

  RunContext& run_;
  std::vector<Item> items_;
  std::size_t next_ = 0;
  std::size_t spikes_ = 0;
  std::vector<Burst> filling_;  ///< For each group, the burst that takes its next spike.
};

}  // namespace spikeloom
