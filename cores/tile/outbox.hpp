#pragma once

#include <span>
#include <vector>

#include "cores/tile/tile.hpp"

namespace spikeloom {

/// The messages that one piece of a tile's work produces, in the order in which they will leave.
class Outbox {
 public:
  struct Item {
    Payload payload;
    OutputRoute outlet;
    /// How many of the work's spikes have been found when it can leave.
    std::size_t spikes_found = 0;
    /// The work between the item before and this one.
    Cycles cycles_before = 0;
    Cycles cycles_after = 0;  ///< All the work that is left then.
    /// For a message that has yet to be cut from its burst: its spikes there.
    std::uint32_t first_spike = 0;
    std::uint32_t spike_count = 0;
  };

  struct PackedSpikes {
    TrafficSize sent;
    std::uint32_t value_mask = 0;
  };

  explicit Outbox(RunContext& run) : run_(run) {}

  // Each returns what will be sent.
  /// Sorts a slice's spikes into one burst for each set of destinations.
  TrafficSize add_spikes(SliceId slice, Step step, std::span<const Spike> spikes);
  TrafficSize add_marker(SliceId slice, Step end);
  TrafficSize add_sync(Message::Kind kind, const OutputRoute& output, Step step, Step end);
  /// From the host to all cores.
  TrafficSize add_release(Step first, Step end, Pass pass);
  /// A packet for each word, or one without a word. `header` says what they mean.
  TrafficSize add_words(const OutputRoute& output, const MessageHeader& header,
                        std::span<const std::uint32_t> words);
  /// Spikes that each go only to the core of the neuron that they name. `header` gives the sender,
  /// the population, the step and the kind of address.
  TrafficSize add_unicasts(const MessageHeader& header, std::span<const std::uint32_t> neurons);

  // `add_spikes` in three parts. After the first, which may be left out, any thread may do the
  // second.
  void reserve_bursts(SliceId slice);
  PackedSpikes pack_spikes(SliceId slice, Step step, std::span<const Spike> spikes,
                           Workspace& workspace);
  TrafficSize count_spikes(SliceId slice, PackedSpikes packed);

  // Released forms of `add_words` and `add_unicasts`, which compat/ defines.
  TrafficSize add_list(const OutputRoute& output, Step step, std::uint8_t phase,
                       std::span<const std::uint32_t> words);
  TrafficSize add_increments(TileId source, Step step, std::span<const std::uint32_t> neurons);

  /// Reorders the last `count` messages so that all routes get theirs at an even pace.
  void interleave(std::size_t count);
  std::span<const Item> items() const { return std::span(items_).subspan(next_); }
  std::size_t size() const { return items_.size(); }

  /// Spreads the work that made these messages over them, as if its spikes were found at an even
  /// pace. Returns the cycles that no message waits for.
  Cycles pace(Cycles cycles);

  bool empty() const { return items_.empty(); }
  /// Payloads are made only now, so that few exist at once and they stay in the host's cache.
  Item& front();
  const Item& front() const { return items_[next_]; }
  void pop();

 private:
  /// The spikes of one group. It can leave once its first packet is whole.
  struct Burst {
    Payload payload;
    std::size_t item = 0;
    /// The most packets in one item, or 0 if the burst is not cut.
    std::uint32_t item_packets = 0;
    std::uint32_t packets = 0;  ///< That its last item has begun.
    std::size_t room = 0;       ///< In the last of them.
  };

  Message& add(const MessageHeader& header, const OutputRoute& output);
  TrafficSize add_packets(const Payload& burst, TileId core, std::uint32_t first,
                          std::uint32_t count);
  TrafficSize add_unicast_packets(const MessageHeader& header,
                                  std::span<const std::uint32_t> neurons);
  TrafficSize add_unicast_burst(const MessageHeader& header,
                                std::span<const std::uint32_t> neurons);
  std::span<const std::uint32_t> find_groups(SliceId slice, std::span<const Spike> spikes,
                                             Workspace& workspace) const;
  Payload take_burst();
  void fill_bursts(SliceId slice, std::span<const Spike> spikes,
                   std::span<const std::uint32_t> groups);
  void start_packet(Burst& burst, const OutputRoute& output, std::size_t room);
  std::uint32_t packets_per_message(const OutputRoute& output, bool is_stimulus) const;
  /// Without multicast, the tile sends each packet once for every destination.
  TrafficSize as_sent(const Message& message, const OutputRoute& output) const;

  RunContext& run_;
  std::vector<Item> items_;
  std::size_t next_ = 0;
  std::size_t spikes_ = 0;
  std::vector<Burst> filling_;  ///< For each group, the burst that takes its next spike.
  std::vector<std::uint32_t> filled_groups_;
  std::vector<Payload> reserved_;
};

}  // namespace spikeloom
