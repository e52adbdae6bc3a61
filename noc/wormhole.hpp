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

 private:
  /// Ports 0 to 3 face the neighbours, in the order of `Direction`. Then come the cores and the
  /// host.
  static constexpr std::size_t ports =
      directions + Cluster::longest_side * Cluster::longest_side + 1;

  using PortSet = std::uint32_t;  ///< A bit for each port.

  struct Router;

  /// Where a branch of a route goes on from the router at its end. Here a `Worm` names its branch
  /// by its place in `forks_`.
  struct Fork {
    std::uint64_t child_by_port = 0;  ///< Four bits each, which count from `first_child`.
    std::uint32_t first_child = 0;
    PortSet outputs = 0;

    std::uint32_t child_at(std::size_t port) const {
      return first_child + (child_by_port >> 4 * port) % 16;
    }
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
    Fork fork;  ///< Its `outputs` are those that the packet still needs.
    std::uint32_t packet = 0;
    std::uint32_t flits = 0;
    std::uint32_t flits_read = 0;  ///< By its fastest branch.
    Router* upstream = nullptr;    ///< Its own router, if an attachment feeds it.
  };

  struct Output {
    Channel* channel = nullptr;
    Router* downstream = nullptr;
    std::uint32_t flits_sent = 0;  ///< Of the packet that holds it.
    PortSet wanted_by = 0;         ///< The inputs whose packets need it.
    std::uint32_t holder = 0;      ///< Only while it has sent some flits.
    std::uint32_t favoured = 0;    ///< The round-robin pointer.
  };

  /// Where a tile, or a link between chips, meets its router.
  struct Attachment {
    TileId tile;
    Worm sending;
    std::uint32_t copies = 0;  ///< Of the packet in hand that are yet to go.
    std::uint32_t flits_sent = 0;
    std::uint32_t flits_received = 0;
    Cycles sends_from = 0;
    Cycles held_until = 0;
    Channel ejection;
  };

  struct Router {
    std::uint32_t number = 0;  ///< In the calendar.
    PortSet unrouted = 0;      ///< The inputs with a packet's head in front, or on its way there.
    PortSet wanted = 0;        ///< The outputs that some input needs.
    PortSet full = 0;          ///< Those whose channel has no free slot.
    PortSet sending = 0;       ///< The attachments with a packet in hand.
    PortSet receiving = 0;     ///< Those with a flit on its way out.
    Position position;
    std::array<Output, ports> outputs;
    std::array<Input, ports> inputs;
    std::array<Attachment, ports> attachments;
  };

  Router& router_at(Position position);
  std::size_t port_of(TileId tile) const;
  void attach(Router& router, std::size_t port, TileId tile) const;
  void link_up(Router& router, std::size_t port);
  const FlatRoute& admit(std::uint32_t packet, RouteId route, std::uint32_t flits);
  void flatten(RouteId id);
  std::uint32_t branch_of(Worm worm) const;
  void start_sending(Router& router, std::size_t port, Worm worm, std::uint32_t copies,
                     Cycles cycle);

  void visit(Router& router);
  bool has_credit(const Router& sender, const Channel& channel);
  void release_output(Router& router, std::size_t port, Cycles popped);
  void release_input(Router& router, std::size_t port);
  void push(Router& router, std::size_t port, Worm worm, Cycles arrival);
  void send_from_tile(Router& router, std::size_t port);
  void route_heads(Router& router, Cycles cycle);
  void switch_flits(Router& router);
  bool serve_output(Router& router, std::size_t to);
  void grant(Router& router, std::size_t from, std::size_t to);
  void eject(Router& router, std::size_t port, Worm worm, Cycles arrival);
  void await_ejection(const Router& router, const Attachment& attachment, Cycles earliest);
  void receive_into_tile(Router& router, std::size_t port);

  const NocSettings& settings_;
  const RouteTable& routes_;
  const Topology& topology_;
  Edge& edge_;
  Cycles hop_cycles_;
  Cycles credit_cycles_;
  std::vector<std::unique_ptr<Router>> routers_;  ///< Each is made when traffic first reaches it.
  std::vector<Router*> by_number_;
  /// The router and port of each tile whose router has been made.
  IndexedVector<TileId, std::pair<Router*, std::size_t>> places_;
  std::vector<Packet> packets_;
  std::vector<FlatRoute> flat_routes_;
  std::vector<Fork> forks_;
  Calendar calendar_;
  Cycles cycle_ = 0;
};

}  // namespace spikeloom
