#pragma once

#include <cstdint>
#include <optional>

#include <algorithm>
#include <cmath>
#include "base/clock.hpp"
#include "base/cost.hpp"
#include "noc/packet_format.hpp"

namespace spikeloom {

class Schema;
struct Node;

/// What joins the cores: routers, or a wire of its own for every neuron.
enum class Interconnect : std::uint8_t { mesh, wires };

enum class FlowControl : std::uint8_t { lossless, dropping };

/// Which cores get a spike: those with a target of it, or all that hold part of a target layer.
enum class Delivery : std::uint8_t { targets, layers };

/// One direction of the link between two routers on neighbouring chips.
struct ChipLink {
  double latency_s = 1e-6;
  double bits_per_second = 1e9;
  Cost energy_per_bit;
};

/// What the costs of a router and of its cores' FIFOs depend on.
struct RouterSize {
  std::int64_t flit_bits = 32;
  std::int64_t buffer_flits = 8;
  std::int64_t input_fifo_flits = 128;
  std::int64_t output_fifo_flits = 128;
  std::int64_t routing_entries = 256;
  std::int64_t cores = 1;
  std::int64_t virtual_channels = 1;
  std::int64_t router_ports = 4;  ///< Towards other routers.
};

struct NocSettings {
  Interconnect kind = Interconnect::mesh;
  bool multicast = true;
  Delivery delivery = Delivery::targets;
  std::optional<std::int64_t> routing_entries;
  FlowControl flow_control = FlowControl::lossless;
  std::int64_t input_fifo_flits = 128;
  std::int64_t output_fifo_flits = 128;
  std::int64_t buffer_flits = 8;
  std::int64_t router_cycles = 2;
  std::int64_t link_cycles = 1;
  PacketFormat packet;
  Cost energy_per_bit;
  std::optional<Cost> y_energy_per_bit;
  bool charges_sync = true;
  ChipLink chip_link;
  /// The chip's, for the link's times.
  double clock_hz = 1e9;
  /// The router that a core's published area and leakage include.
  RouterSize reference;
  Cost max_clock;
  Cost router_area_per_bit;
  Cost router_leakage_per_bit;
  /// Whether some core has them. Packets then move singly at every timing level, and a core's
  /// packets to itself pass through its router.
  bool has_bounded_queues = false;
  /// The topology's.
  std::int64_t virtual_channels = 1;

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

  Cycles chip_link_cycles() const {
    return std::max<Cycles>(to_ticks(chip_link.latency_s * clock_hz), 1);
  }
  /// How long flits keep a link between chips.
  Cycles chip_link_occupancy(std::uint64_t flits) const {
    return to_ticks(
        std::ceil(ratio(flits * packet.flit_bits, chip_link.bits_per_second) * clock_hz));
  }
  /// How long flits keep a link. With buffers shallower than the credit loop, it idles in between.
  Cycles link_occupancy(std::uint64_t flits) const {
    const Cycles loop = hop_cycles() + credit_cycles();
    const auto depth = static_cast<std::uint64_t>(buffer_flits * virtual_channels);
    return depth >= loop ? flits : divide_up(flits * loop, depth);
  }
};

}  // namespace spikeloom
