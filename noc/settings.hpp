#pragma once

#include <cstdint>
#include <optional>

#include "base/clock.hpp"
#include "base/cost.hpp"

namespace spikeloom {

class Schema;
struct Node;

/// How spikes are packed into flits.
struct PacketFormat {
  enum class Kind : std::uint8_t { address_event, compressed };

  /// The size of an address event, and of a synchronisation message.
  static constexpr std::int64_t event_bits = 32;

  Kind kind = Kind::address_event;
  std::int64_t flit_bits = 32;
  std::int64_t header_flits = 1;
  std::int64_t spikes_per_flit = 2;
  std::int64_t max_flits = 9;

  std::uint64_t event_flits() const { return divide_up(event_bits, flit_bits); }
  std::uint64_t spikes_per_packet() const {
    return kind == Kind::compressed ? (max_flits - header_flits) * spikes_per_flit : 1;
  }
  std::uint64_t packets_for(std::uint64_t spikes) const {
    return divide_up(spikes, spikes_per_packet());
  }
  /// For spikes that share their destinations. Every packet but the last is full.
  std::uint64_t flits_for(std::uint64_t spikes) const {
    if (kind == Kind::address_event) {
      return spikes * event_flits();
    }
    return packets_for(spikes) * header_flits + divide_up<std::uint64_t>(spikes, spikes_per_flit);
  }
};

enum class FlowControl : std::uint8_t { lossless, dropping };

struct NocSettings {
  bool multicast = true;
  std::optional<std::int64_t> routing_entries;
  FlowControl flow_control = FlowControl::lossless;
  std::int64_t input_fifo_flits = 128;
  std::int64_t output_fifo_flits = 128;
  std::int64_t buffer_flits = 8;
  std::int64_t router_cycles = 2;
  std::int64_t link_cycles = 1;
  PacketFormat packet;
  Cost energy_per_bit;

  /// Declares the keys below `noc`.
  void declare(Schema& schema);
  /// Throws InputError for values that contradict each other. `chip` says where each was written.
  void check(const Node& chip) const;

  /// From a flit's grant in one router to its earliest grant in the next.
  Cycles hop_cycles() const { return router_cycles + link_cycles; }
  /// From a tile's sending a flit to its earliest grant in the tile's router.
  Cycles injection_cycles() const { return link_cycles + 1; }
  /// From a flit's leaving a buffer to the earliest use of its credit upstream.
  Cycles credit_cycles() const { return link_cycles + 1; }

  /// How long flits keep a link. With buffers shallower than the credit loop, it idles in between.
  Cycles link_occupancy(std::uint64_t flits) const {
    const Cycles loop = hop_cycles() + credit_cycles();
    const auto depth = static_cast<std::uint64_t>(buffer_flits);
    return depth >= loop ? flits : divide_up(flits * loop, depth);
  }
};

}  // namespace spikeloom
