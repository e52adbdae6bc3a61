#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "noc/calendar.hpp"
#include "noc/channel.hpp"
#include "noc/routes.hpp"
#include "noc/settings.hpp"
#include "noc/traffic.hpp"

namespace spikeloom {

/// The routers of a wormhole mesh, flit by flit, in plain C++. A router is visited only in cycles
/// in which a flit or a credit can move it on. docs/noc.md has the rules, and why they cannot
/// deadlock.
class Wormhole {
 public:
  /// The owner's side of the tiles. Packets are known by numbers of the owner's choosing.
  class Edge {
   public:
    virtual ~Edge() = default;
    /// The tile's packet has left it, and it may inject another from the next cycle on.
    virtual void injected(TileId tile, Cycles cycle) = 0;
    /// A packet's tail reaches a tile in `cycle`, the one after the current. Returning false holds
    /// back all further flits for this tile until `resume`, which it may call itself.
    virtual bool delivered(TileId tile, std::uint32_t packet, Cycles cycle) = 0;

    // On a board, each link between chips has a buffer without a limit at both ends.
    /// A packet's tail has reached such a link, which is `branch` of its route.
    virtual void left_chip(std::uint32_t /*packet*/, std::uint32_t /*branch*/, Cycles /*cycle*/) {}
    /// The packet that came over this link has gone into the router.
    virtual void entered_chip(LinkId /*link*/, Cycles /*cycle*/) {}

    /// A packet whose route `adapts` has chosen this link between routers.
    virtual void chose_link(std::uint32_t /*packet*/, LinkId /*link*/) {}
  };

  Wormhole(const NocSettings& settings, const RouteTable& routes, Edge& edge);

  // `cycle` is any after the last that was stepped.
  /// A tile has one packet in hand at a time.
  void inject(std::uint32_t packet, RouteId route, std::uint32_t flits, Cycles cycle);
  void resume(TileId tile, Cycles cycle);
  /// Likewise for each link from another chip, which is `branch` of the route.
  void enter_chip(std::uint32_t packet, RouteId route, std::uint32_t branch, std::uint32_t flits,
                  Cycles cycle);

  /// The next cycle in which anything can happen.
  std::optional<Cycles> next_cycle() const {
    const Cycles cycle = calendar_.next_cycle();
    return cycle == Calendar::nothing_due ? std::nullopt : std::optional(cycle);
  }
  void step(Cycles cycle);

  /// Has the buffers count the flits that leave them from `first` until before `end`. Call it
  /// before any packet is injected.
  void watch_buffers(Cycles first, Cycles end);
  /// Those that have counted any.
  std::vector<BufferLoad> buffer_loads() const;

 private:
  // A router's first ports face other routers. Then come the cores and the host. Each port has an
  // input and a `Lane` for each virtual channel, and both are numbered port by port.
  using PortSet = std::uint64_t;   ///< A bit for each port.
  using InputSet = std::uint64_t;  ///< A bit for each input.

  struct Router;

  /// A branch of a route, and where it goes on from the router at its end. Here a `Worm` names its
  /// branch by its place in `forks_`.
  struct Fork {
    PortSet outputs = 0;            ///< None if the packet adapts; it then stays on this fork.
    std::uint32_t first_child = 0;  ///< If it adapts, the number of its destination instead.
    std::uint8_t port = 0;          ///< By which it left the router before.
    ChannelSet channels = 0;
  };

  /// A route's part of `forks_`.
  struct FlatRoute {
    std::uint32_t first_fork = 0;
    std::uint32_t copies = 0;  ///< 0 until the route is first used.
    Router* source = nullptr;
    std::size_t source_port = 0;
  };

  struct Packet {
    RouteId route;
    std::uint32_t flits = 0;
  };

  struct Input {
    Channel channel;
    // The packet at the front.
    PortSet outputs = 0;  ///< Those that it still needs.
    Worm onward;          ///< With its first child, or its own fork if it adapts.
    std::uint32_t flits = 0;
    std::uint32_t flits_read = 0;  ///< By its fastest branch.
    ChannelSet adapted = 0;        ///< If it adapts, the channels that it may take.
    bool is_split = false;         ///< Whether it leaves by several outputs.

    std::uint8_t upstream_port = 0;
    ChannelSet upstream_lanes = 0;
    Router* upstream = nullptr;  ///< Its own router, if an attachment feeds it.
  };

  /// Of one input. It is kept apart, since runs do not watch it and would only miss the cache more.
  struct Occupancy {
    std::uint64_t flit_cycles = 0;
    std::uint32_t peak_flits = 0;
  };

  /// One virtual channel of an output.
  struct Lane {
    Channel* channel = nullptr;
    // The packet that holds it, from its head to its tail.
    Worm worm;
    std::uint32_t flits_sent = 0;
    std::uint8_t holder = 0;
    std::uint8_t downstream_input = 0;
    ChannelSet own = 0;      ///< Its bit in its output's sets.
    ChannelSet sharing = 0;  ///< The lanes that lead into the same buffer, with itself.
  };

  struct Output {
    Router* downstream = nullptr;
    InputSet wanted_by = 0;
    InputSet holders = 0;
    ChannelSet free = 0;        ///< The lanes that no packet holds.
    ChannelSet with_room = 0;   ///< Those whose channel has a free slot.
    std::uint8_t favoured = 0;  ///< The round-robin pointer.
  };

  /// Where a tile, or a link between chips, meets its router. The virtual channels that lead out of
  /// the mesh share one buffer, in which only a packet's tail names it.
  struct Attachment {
    TileId tile;
    Worm sending;
    std::uint32_t copies = 0;  ///< Of the packet in hand that are yet to go.
    std::uint32_t input = 0;   ///< That the present copy goes into.
    std::uint32_t flits_sent = 0;
    Cycles sends_from = 0;
    Cycles held_until = 0;
    Channel ejection;
  };

  struct Router {
    std::uint32_t number = 0;  ///< In the calendar.
    std::uint32_t id = 0;      ///< In the topology.
    InputSet unrouted = 0;     ///< The inputs with a packet's head in front, or on its way there.
    PortSet wanted = 0;        ///< The outputs that some input needs.
    PortSet full = 0;          ///< Those without a free slot in any channel.
    PortSet sending = 0;       ///< The attachments with a packet in hand.
    PortSet receiving = 0;     ///< Those with a flit on its way out.
    std::vector<Output> outputs{};
    std::vector<Lane> lanes{};
    std::vector<Input> inputs{};
    std::vector<Attachment> attachments{};
    std::vector<Occupancy> occupancies{};
  };

  // In wormhole_setup.cpp.
  Router& router_at(std::size_t id);
  std::size_t port_of(TileId tile) const;
  std::size_t port_of(LinkId link) const;
  RouterGraph::Link far_end(const Router& router, std::size_t port) const;
  void attach(Router& router, std::size_t port, TileId tile) const;
  void link_up(Router& router, std::size_t port);
  void flatten(RouteId id);
  LinkId link_into(const Router& router, std::size_t port) const;

  const FlatRoute& admit(std::uint32_t packet, RouteId route, std::uint32_t flits);
  std::uint32_t branch_of(Worm worm) const;
  /// With unicast between all pairs of cores, the forks are far too many for the cache.
  void prefetch_fork(std::uint32_t fork) const { __builtin_prefetch(&forks_[fork]); }
  void start_sending(Router& router, std::size_t port, Worm worm, std::uint32_t copies,
                     Cycles cycle);

  // With one virtual channel there is nothing to choose, and the compiler can leave that out.
  enum class LaneCount : std::uint8_t { one, several };

  template <LaneCount Count>
  void visit(Router& router);
  bool has_credit(const Router& sender, const Channel& channel);
  void release_output(Router& router, std::size_t port, ChannelSet lanes, Cycles popped);
  void release_input(Router& router, std::size_t from);
  void push(Router& router, std::size_t to, Worm worm, Cycles arrival);
  bool can_send_into(Router& router, Channel& channel);
  bool choose_input(Router& router, std::size_t port);
  void send_from_tile(Router& router, std::size_t port);
  void route_heads(Router& router, Cycles cycle);
  void adapt(Router& router, Input& input, TileId destination);
  template <LaneCount Count>
  void switch_flits(Router& router);
  bool serve_only_lane(Router& router, std::size_t to);
  bool serve_output(Router& router, std::size_t to, InputSet& busy);
  bool start_packet(Router& router, std::size_t from, std::size_t to);
  bool continue_packet(Router& router, std::size_t from, std::size_t to);
  Worm child_at(const Input& input, std::size_t to) const;
  bool can_go_on(Router& router, const Lane& lane);
  template <LaneCount Count>
  void grant(Router& router, std::size_t to, Lane& lane);
  void eject(Router& router, std::size_t port, Worm worm, Cycles arrival);
  void await_ejection(const Router& router, const Attachment& attachment, Cycles earliest);
  void receive_into_tile(Router& router, std::size_t port);

  const NocSettings& settings_;
  const RouteTable& routes_;
  const Topology& topology_;
  Edge& edge_;
  Cycles hop_cycles_;
  Cycles credit_cycles_;
  ChannelSet all_channels_;
  std::size_t channels_;                          ///< Virtual ones, on each link.
  std::vector<std::unique_ptr<Router>> routers_;  ///< Each is made when traffic first reaches it.
  std::vector<Router*> by_number_;
  /// For each input of a router, the others of its port.
  std::array<InputSet, Topology::most_buffers> siblings_{};
  /// The router and port of each tile whose router has been made.
  IndexedVector<TileId, std::pair<Router*, std::size_t>> places_;
  std::vector<Packet> packets_;
  std::vector<FlatRoute> flat_routes_;
  std::vector<Fork> forks_;
  Calendar calendar_;
  Cycles cycle_ = 0;
  Cycles watched_from_ = 0;
  Cycles watched_cycles_ = 0;
};

}  // namespace spikeloom
