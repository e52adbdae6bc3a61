#pragma once

#include <memory>
#include <vector>

#include <functional>
#include "base/bins.hpp"
#include "base/ledger.hpp"
#include "noc/message.hpp"
#include "noc/payload.hpp"
#include "noc/settings.hpp"
#include "noc/terminal.hpp"
#include "noc/timing.hpp"
#include "noc/traffic.hpp"

namespace spikeloom {

/// A message on a link between two chips. It takes this one path, in whichever process they are.
struct Crossing {
  Payload payload;
  LinkId link;
  std::uint32_t branch = 0;  ///< That link's place in the message's route.
  Cycles arrival = 0;
};

/// What a mesh is built from. All of it must outlive the mesh.
struct MeshContext {
  const NocSettings& settings;
  const RouteTable& routes;
  Clock clock;
  Ledger& ledger;
  /// The tiles to make a terminal for. No route may end at any other.
  std::vector<TileId> tiles;
  /// For bursts of unicast packets, which the fast mesh regroups.
  PayloadPool* payloads = nullptr;
  /// Given if other processes hold some of the chips. It returns false for a chip of this one.
  std::function<bool(Crossing&)> send_away;
  /// If given, it gets the flits of each link between routers, by when they were sent.
  Bins* link_loads = nullptr;
  /// If given, it is told of the packets that go into a gathered burst, which names no sender.
  std::function<void(const MessageHeader&, TileId destination, TrafficSize, Ticks arrival)>
      on_gather;
  /// The tiles whose unicast packets the fast mesh must not hold back for gathering.
  std::vector<TileId> prompt_tiles;
  /// The tiles with bounded queues, and how many packets each of those holds.
  std::vector<std::pair<TileId, std::int64_t>> queue_packets{};
  /// At `cycle`, the buffers' occupancy is measured from the first of these until before the
  /// second.
  std::pair<Cycles, Cycles> watched_cycles{};
};

/// The network on chip: all its routers in one module, with a socket pair for each tile. This class
/// keeps the accounts, so that every timing level charges alike.
class Mesh : public sc_core::sc_module {
 public:
  virtual Terminal& terminal(TileId tile) = 0;

  /// The tiles that have been offered a packet and have not taken it.
  virtual std::vector<TileId> blocking_tiles() const { return {}; }

  virtual MeshTraffic traffic() const;
  /// Over `MeshContext::watched_cycles`, if it has buffers.
  virtual std::vector<BufferLoad> buffer_loads() const { return {}; }
  /// How long it has held a tile's packets back, where the tile does not wait for that itself.
  virtual Cycles stalled_cycles(TileId /*tile*/) const { return 0; }
  /// Brings `MeshContext::link_loads` up to date.
  void record_loads();

  /// Takes a message into the chip at the end of its link. That must lie ahead of the kernel's
  /// time.
  virtual void enter(Crossing crossing) = 0;

 protected:
  /// The terminal of a loosely timed mesh: what a tile sends enters at once, with its time.
  class LooseTerminal : public Terminal {
   public:
    LooseTerminal(Mesh& mesh, TileId tile) : mesh_(mesh), tile_(tile) {}

    void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) final;
    tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) override;
    /// A tile may answer later, but this mesh does not wait for that.
    tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                       sc_core::sc_time& delay) override;

   private:
    Mesh& mesh_;
    TileId tile_;
  };

  Mesh(const sc_core::sc_module_name& name, const MeshContext& context);

  /// Charges a message's whole route. Call it once for each message.
  void charge(const Message& message);
  /// The same from a mesh that has run ahead of the kernel, to `time`.
  void charge_at(const Message& message, Ticks time);
  /// The same for flits without a route. The subclass counts them on each link.
  void charge_hops(const Message& message, Hops flit_hops);
  /// Numbers a message that a tile has sent.
  void stamp(Message& message, TileId sender);
  /// Gives a message that is sent in `cycle` one of its route's ways, by lot.
  void draw_way(Message& message, Cycles cycle) const {
    if (has_ways_ && !routes_[message.route].ways.empty()) {
      const std::span<const RouteId> ways = ways_of(message, cycle);
      message.route = ways[lot_of(message) % ways.size()];
    }
  }
  std::span<const RouteId> ways_of(const Message& message, Cycles cycle) const;
  static std::uint64_t lot_of(const Message& message);
  /// Whether the subclass counts this route's flits between routers, with `count_on_link`.
  virtual bool counts_hops_of(const Route& /*route*/) const { return false; }
  void count_on_link(LinkId link, const Message& message);
  /// Call it before flits are added to a link.
  void watch_clock();
  void watch_clock_at(Ticks time);
  /// Sends a message on to the next chip, once its last flit is `ready` and the link is free.
  void cross(Payload payload, LinkId link, std::uint32_t branch, Cycles ready);

  const NocSettings& settings() const { return settings_; }
  const RouteTable& routes() const { return routes_; }
  const Topology& topology() const { return routes_.topology(); }
  Clock clock() const { return clock_; }

 private:
  struct RouteAccount {
    Hops hops;
    std::uint64_t flits = 0;  ///< That have yet to be added to its links.
  };

  const NocSettings& settings_;
  const RouteTable& routes_;
  Clock clock_;
  ChargeId bit_hop_;
  ChargeId bit_hop_along_y_;
  LayerMeters meters_;
  MeshTraffic traffic_;
  IndexedVector<RouteId, RouteAccount> accounts_;
  ChargeId bit_between_chips_;
  IndexedVector<TileId, std::uint64_t> serials_;
  IndexedVector<LinkId, Cycles> chip_link_free_;
  std::function<bool(Crossing&)> send_away_;
  Bins* link_loads_;
  IndexedVector<LinkId, std::uint64_t> recorded_;
  Ticks recorded_at_ = 0;
  ChargeId bit_on_longer_wire_;
  bool has_ways_;  ///< Whether any route may.
};

/// Loosely timed: each message reserves its links ahead, and arrives in one call.
std::unique_ptr<Mesh> make_fast_mesh(const MeshContext& context);
/// Loosely timed too, but each packet moves only as far as there is room.
std::unique_ptr<Mesh> make_queued_mesh(const MeshContext& context);
/// Approximately timed: each packet moves flit by flit, between non-blocking sockets.
std::unique_ptr<Mesh> make_cycle_mesh(const MeshContext& context);

/// Dedicated wires: each message arrives as it is sent, in one call, and costs nothing.
std::unique_ptr<Mesh> make_wires(const MeshContext& context);

inline std::unique_ptr<Mesh> make_mesh(Timing timing, const MeshContext& context) {
  if (context.settings.kind == Interconnect::wires) {
    return make_wires(context);
  }
  if (timing == Timing::cycle) {
    return make_cycle_mesh(context);
  }
  return context.settings.has_bounded_queues ? make_queued_mesh(context) : make_fast_mesh(context);
}

}  // namespace spikeloom
