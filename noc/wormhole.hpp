#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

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
    /// back all further flits for this tile until `resume`.
    virtual bool delivered(TileId tile, std::uint32_t packet, Cycles cycle) = 0;

    // On a board, each link between chips has a buffer without a limit at both ends.
    /// A packet's tail has reached such a link, which is `branch` of its route.
    virtual void left_chip(std::uint32_t /*packet*/, std::uint32_t /*branch*/, Cycles /*cycle*/) {}
    /// The packet that came over this link has gone into the router.
    virtual void entered_chip(LinkId /*link*/, Cycles /*cycle*/) {}
  };

  Wormhole(const NocSettings& settings, const RouteTable& routes, Edge& edge);

  // `cycle` is the next that can be stepped: later than the last, and not after `next_cycle()`.
  /// A tile has one packet in hand at a time.
  void inject(std::uint32_t packet, RouteId route, std::uint32_t flits, Cycles cycle);
  void resume(TileId tile, Cycles cycle);
  /// Likewise for each link from another chip, which is `branch` of the route.
  void enter_chip(std::uint32_t packet, RouteId route, std::uint32_t branch, std::uint32_t flits,
                  Cycles cycle);

  /// The next cycle in which anything can happen.
  std::optional<Cycles> next_cycle() const;
  void step(Cycles cycle);

 private:
  /// Ports 0 to 3 face the neighbours, in the order of `Direction`. Then come the cores and the
  /// host.
  static constexpr std::size_t ports =
      directions + Cluster::longest_side * Cluster::longest_side + 1;
  static constexpr std::uint8_t nobody = ports;

  struct Router;

  struct Packet {
    RouteId route;
    std::uint32_t flits = 0;
  };

  struct Input {
    Channel channel;
    Router* upstream = nullptr;
    // The packet at the front.
    std::uint32_t packet = 0;
    std::uint32_t flits = 0;
    std::uint32_t flits_read = 0;                  ///< By its fastest branch.
    std::uint32_t unfinished = 0;                  ///< A bit for each output that it still needs.
    std::array<std::uint32_t, ports> branch_at{};  ///< By output.
  };

  struct Output {
    Channel* channel = nullptr;
    Router* downstream = nullptr;
    std::uint32_t flits_sent = 0;  ///< Of the packet that holds it.
    std::uint8_t holder = nobody;
    std::uint8_t favoured = 0;  ///< The round-robin pointer.
  };

  /// Where a tile, or a link between chips, meets its router.
  struct Attachment {
    TileId tile;
    Worm sending;
    std::uint32_t copies = 0;  ///< Of the packet in hand that are yet to go.
    std::uint32_t flits_sent = 0;
    Channel ejection;
    std::uint32_t flits_received = 0;
    bool is_held = false;
  };

  struct Router {
    Position position;
    std::size_t ports_in_use = 0;
    Cycles visited = Channel::not_yet;
    Cycles last_scheduled = Channel::not_yet;
    std::array<Input, ports> inputs;
    std::array<Output, ports> outputs;
    std::uint32_t attached = 0;  ///< A bit for each port that has one.
    std::array<Attachment, ports> attachments;
  };

  Router& router_at(Position position);
  std::size_t port_of(TileId tile) const;
  void link_up(Router& router, std::size_t port);
  void schedule(Router& router, Cycles cycle);

  void visit(Router& router);
  bool has_credit(Router& sender, Channel& channel);
  void release_slot(Channel& channel, Router& sender, Cycles cycle);
  bool send_from_tile(Router& router, std::size_t port);
  void route_head(Input& input) const;
  bool switch_flits(Router& router);
  void grant(Router& router, std::size_t from, std::size_t to);
  bool receive_into_tile(Router& router, std::size_t port);
  void attach(Router& router, std::size_t port, TileId tile) const;

  const NocSettings& settings_;
  const RouteTable& routes_;
  const Topology& topology_;
  Edge& edge_;
  std::vector<std::unique_ptr<Router>> routers_;  ///< Each is made when traffic first reaches it.
  std::vector<Packet> packets_;
  IndexedVector<LinkId, std::uint8_t> output_ports_;
  /// The routers to visit, by cycle modulo a power of two that exceeds every latency.
  std::vector<std::vector<Router*>> calendar_;
  std::size_t scheduled_ = 0;
  Cycles cycle_ = 0;
};

}  // namespace spikeloom
