// Whatever gives a router work enters it in the calendar for the first cycle in which it could do
// that work. A visit in any other cycle does no harm.

#include "noc/wormhole.hpp"

#include <algorithm>
#include <bit>

namespace spikeloom {

Wormhole::Wormhole(const NocSettings& settings, const RouteTable& routes, Edge& edge)
    : settings_(settings),
      routes_(routes),
      topology_(routes.topology()),
      edge_(edge),
      hop_cycles_(settings.hop_cycles()),
      credit_cycles_(settings.credit_cycles()),
      routers_(topology_.routers()),
      places_(topology_.tiles()) {}

std::size_t Wormhole::port_of(TileId tile) const {
  return directions + topology_.slot_of(tile);
}

Wormhole::Router& Wormhole::router_at(Position position) {
  std::unique_ptr<Router>& router = routers_[topology_.router_at(position)];
  if (router) {
    return *router;
  }
  router = std::make_unique<Router>(Router{.number = calendar_.add_item(), .position = position});
  by_number_.push_back(router.get());
  const std::vector<TileId> tiles = topology_.tiles_on(position);
  for (std::size_t port = 0; port < directions + tiles.size(); ++port) {
    router->inputs[port].channel = Channel(settings_.buffer_flits);
  }
  for (const TileId tile : tiles) {
    attach(*router, port_of(tile), tile);
    places_[tile] = {router.get(), port_of(tile)};
  }
  for (std::size_t port = 0; port < directions; ++port) {
    if (topology_.joins_chips(topology_.hop(position, static_cast<Direction>(port)))) {
      attach(*router, port, TileId());
    }
  }
  return *router;
}

void Wormhole::attach(Router& router, std::size_t port, TileId tile) const {
  Attachment& attachment = router.attachments[port];
  attachment = {.tile = tile, .ejection = Channel(settings_.buffer_flits)};
  router.inputs[port].upstream = &router;
  router.outputs[port] = {&attachment.ejection, &router};
}

[[gnu::noinline]] void Wormhole::link_up(Router& router, std::size_t port) {
  Router& next = router_at(neighbour(router.position, static_cast<Direction>(port)));
  Input& facing = next.inputs[port ^ 1];  // Opposite directions differ in their lowest bit.
  facing.upstream = &router;
  router.outputs[port].channel = &facing.channel;
  router.outputs[port].downstream = &next;
}

void Wormhole::flatten(RouteId id) {
  const Route& route = routes_[id];
  const auto first_fork = static_cast<std::uint32_t>(forks_.size());
  flat_routes_.resize(routes_.size());
  flat_routes_[id.value()] = {first_fork, route.copies,
                              &router_at(topology_.router_of(route.source)), port_of(route.source)};
  for (const Branch& branch : route.branches) {
    Fork& fork = forks_.emplace_back(Fork{.first_child = first_fork + branch.first_child});
    for (std::uint64_t child = 0; child < branch.children; ++child) {
      const LinkId link = route.branches[branch.first_child + child].link;
      const std::size_t port =
          topology_.is_hop(link) ? link.value() % directions : port_of(topology_.tile_of(link));
      fork.outputs |= 1U << port;
      fork.child_by_port |= child << 4 * port;
    }
  }
}

const Wormhole::FlatRoute& Wormhole::admit(std::uint32_t packet, RouteId route,
                                           std::uint32_t flits) {
  if (packet >= packets_.size()) {
    packets_.resize(packet + 1);
  }
  packets_[packet] = {route, flits};
  if (route.value() >= flat_routes_.size() || flat_routes_[route.value()].copies == 0) {
    flatten(route);
  }
  return flat_routes_[route.value()];
}

/// Its place in its own route.
std::uint32_t Wormhole::branch_of(Worm worm) const {
  return worm.branch - flat_routes_[packets_[worm.packet].route.value()].first_fork;
}

void Wormhole::start_sending(Router& router, std::size_t port, Worm worm, std::uint32_t copies,
                             Cycles cycle) {
  Attachment& attachment = router.attachments[port];
  attachment.sending = worm;
  attachment.copies = copies;
  attachment.sends_from = cycle;
  router.sending |= 1U << port;
  calendar_.enter(router.number, cycle);
}

void Wormhole::inject(std::uint32_t packet, RouteId route, std::uint32_t flits, Cycles cycle) {
  const FlatRoute& flat = admit(packet, route, flits);
  start_sending(*flat.source, flat.source_port, {packet, flat.first_fork}, flat.copies, cycle);
}

void Wormhole::enter_chip(std::uint32_t packet, RouteId route, std::uint32_t branch,
                          std::uint32_t flits, Cycles cycle) {
  const Worm worm{packet, admit(packet, route, flits).first_fork + branch};
  const LinkId link = routes_[route].branches[branch].link;
  start_sending(router_at(topology_.router_after(link)), (link.value() % directions) ^ 1, worm, 1,
                cycle);
}

void Wormhole::resume(TileId tile, Cycles cycle) {
  const auto [router, port] = places_[tile];
  router->attachments[port].held_until = cycle;
  await_ejection(*router, router->attachments[port], cycle);
}

[[gnu::flatten]] void Wormhole::step(Cycles cycle) {
  cycle_ = cycle;
  calendar_.take(cycle, [this](std::size_t number) { visit(*by_number_[number]); });
}

inline void Wormhole::visit(Router& router) {
  switch_flits(router);
  for (PortSet left = router.sending; left != 0; left &= left - 1) {
    send_from_tile(router, std::countr_zero(left));
  }
  for (PortSet left = router.receiving; left != 0; left &= left - 1) {
    receive_into_tile(router, std::countr_zero(left));
  }
}

/// For a channel that is not full. If the credit is still on its way, the sender is visited again.
inline bool Wormhole::has_credit(const Router& sender, const Channel& channel) {
  const Cycles credit_at = channel.credit_at();
  if (credit_at > cycle_) {
    calendar_.enter(sender.number, credit_at);
  }
  return credit_at <= cycle_;
}

/// Takes a flit out of the channel that an output feeds.
inline void Wormhole::release_output(Router& router, std::size_t port, Cycles popped) {
  router.outputs[port].channel->pop(popped + credit_cycles_);
  if ((router.full & router.wanted & 1U << port) != 0) {
    calendar_.enter(router.number, popped + credit_cycles_);
  }
  router.full &= ~(1U << port);
}

inline void Wormhole::release_input(Router& router, std::size_t port) {
  Input& input = router.inputs[port];
  if (input.upstream != &router) {
    release_output(*input.upstream, port ^ 1, cycle_);
    return;
  }
  input.channel.pop(cycle_ + credit_cycles_);
  if (std::exchange(input.channel.sender_waits, false)) {
    calendar_.enter(router.number, cycle_ + credit_cycles_);
  }
}

/// A flit behind others is seen to when it comes to the front.
inline void Wormhole::push(Router& router, std::size_t port, Worm worm, Cycles arrival) {
  Input& input = router.inputs[port];
  if (input.channel.empty()) {
    calendar_.enter(router.number, arrival);
    router.unrouted |= static_cast<PortSet>(input.fork.outputs == 0) << port;
  }
  input.channel.push(worm, arrival);
}

inline void Wormhole::send_from_tile(Router& router, std::size_t port) {
  Attachment& tile = router.attachments[port];
  Channel& channel = router.inputs[port].channel;
  if (cycle_ < tile.sends_from) {
    return;
  }
  channel.sender_waits = channel.full();
  if (channel.full() || !has_credit(router, channel)) {
    return;
  }
  push(router, port, tile.sending, cycle_ + settings_.injection_cycles());
  if (++tile.flits_sent == packets_[tile.sending.packet].flits) {
    tile.flits_sent = 0;
    tile.sending.branch += --tile.copies > 0 ? 1 : 0;
  }
  if (tile.copies > 0) {
    calendar_.enter(router.number, cycle_ + 1);
    return;
  }
  router.sending &= ~(1U << port);
  if (port < directions) {
    const Route& route = routes_[packets_[tile.sending.packet].route];
    edge_.entered_chip(route.branches[branch_of(tile.sending)].link, cycle_);
  } else {
    edge_.injected(tile.tile, cycle_);
  }
}

/// The heads that have arrived by `cycle` ask for their outputs.
inline void Wormhole::route_heads(Router& router, Cycles cycle) {
  for (PortSet left = router.unrouted; left != 0; left &= left - 1) {
    const int from = std::countr_zero(left);
    Input& input = router.inputs[from];
    if (input.channel.front_arrival() > cycle) {
      continue;
    }
    const Worm head = input.channel.front();
    input.fork = forks_[head.branch];
    input.packet = head.packet;
    input.flits = packets_[head.packet].flits;
    input.flits_read = 0;
    router.unrouted &= ~(1U << from);
    router.wanted |= input.fork.outputs;
    for (PortSet outputs = input.fork.outputs; outputs != 0; outputs &= outputs - 1) {
      router.outputs[std::countr_zero(outputs)].wanted_by |= 1U << from;
    }
  }
}

inline void Wormhole::switch_flits(Router& router) {
  route_heads(router, cycle_);
  const PortSet open_outputs = router.wanted & ~router.full;
  if (open_outputs == 0) {
    return;
  }
  bool has_granted = false;
  for (PortSet left = open_outputs; left != 0; left &= left - 1) {
    has_granted |= serve_output(router, std::countr_zero(left));
  }
  if (!has_granted) {
    return;
  }
  // Routing now spares the next cycle's visit where the outputs are full.
  route_heads(router, cycle_ + 1);
  if ((router.wanted & ~router.full) != 0) {
    calendar_.enter(router.number, cycle_ + 1);
  }
}

/// Returns whether a flit went out.
inline bool Wormhole::serve_output(Router& router, std::size_t to) {
  Output& output = router.outputs[to];
  if (output.channel == nullptr) [[unlikely]] {
    link_up(router, to);
  }
  if (output.flits_sent == 0) {
    const PortSet from_pointer_on = output.wanted_by >> output.favoured << output.favoured;
    output.holder = std::countr_zero(from_pointer_on != 0 ? from_pointer_on : output.wanted_by);
  } else if (const Input& input = router.inputs[output.holder];
             // A branch that lags behind the fastest one reads from the input's copy of the packet.
             output.flits_sent == input.flits_read && !input.channel.has_flit(cycle_)) {
    return false;
  }
  if (!has_credit(router, *output.channel)) {
    return false;
  }
  grant(router, output.holder, to);
  return true;
}

inline void Wormhole::grant(Router& router, std::size_t from, std::size_t to) {
  Input& input = router.inputs[from];
  Output& output = router.outputs[to];
  const Worm worm{input.packet, input.fork.child_at(to)};
  if (output.downstream == &router) {
    eject(router, to, worm, cycle_ + hop_cycles_);
  } else {
    push(*output.downstream, to ^ 1, worm, cycle_ + hop_cycles_);
  }
  router.full |= static_cast<PortSet>(output.channel->full()) << to;
  if (output.flits_sent == input.flits_read) {
    ++input.flits_read;
    release_input(router, from);
  }
  output.favoured = static_cast<std::uint32_t>(from + 1);

  if (++output.flits_sent == input.flits) {
    output.flits_sent = 0;
    output.wanted_by &= ~(1U << from);
    input.fork.outputs &= ~(1U << to);
    router.wanted &= ~(static_cast<PortSet>(output.wanted_by == 0) << to);
  }
  if (!input.channel.empty()) {
    router.unrouted |= static_cast<PortSet>(input.fork.outputs == 0) << from;
    if (input.channel.front_arrival() > cycle_ + 1) {
      calendar_.enter(router.number, input.channel.front_arrival());
    }
  }
}

inline void Wormhole::eject(Router& router, std::size_t port, Worm worm, Cycles arrival) {
  Attachment& attachment = router.attachments[port];
  const bool is_first = attachment.ejection.empty();
  attachment.ejection.push(worm, arrival);
  router.receiving |= 1U << port;
  if (is_first) {
    await_ejection(router, attachment, cycle_);
  }
}

/// If the first flit is for the present cycle, the router's visit will yet come to it.
inline void Wormhole::await_ejection(const Router& router, const Attachment& attachment,
                                     Cycles earliest) {
  if (attachment.ejection.empty() || attachment.held_until == Channel::not_yet) {
    return;
  }
  const Cycles cycle =
      std::max({attachment.ejection.front_arrival() - 1, attachment.held_until, earliest});
  if (cycle > cycle_) {
    calendar_.enter(router.number, cycle);
  }
}

/// Runs a cycle ahead, so that the tile can start on a packet in the very cycle of its arrival.
inline void Wormhole::receive_into_tile(Router& router, std::size_t port) {
  Attachment& attachment = router.attachments[port];
  const Cycles cycle = cycle_ + 1;
  if (cycle_ < attachment.held_until || attachment.ejection.front_arrival() > cycle) {
    return;
  }
  const Worm worm = attachment.ejection.front();
  release_output(router, port, cycle);
  router.receiving &= ~(static_cast<PortSet>(attachment.ejection.empty()) << port);
  if (++attachment.flits_received == packets_[worm.packet].flits) {
    attachment.flits_received = 0;
    if (port < directions) {
      edge_.left_chip(worm.packet, branch_of(worm), cycle);
    } else {
      attachment.held_until = Channel::not_yet;
      if (!edge_.delivered(attachment.tile, worm.packet, cycle)) {
        return;
      }
      attachment.held_until = 0;
    }
  }
  await_ejection(router, attachment, cycle);
}

}  // namespace spikeloom
