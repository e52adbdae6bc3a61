#include "noc/wormhole.hpp"

#include <bit>

namespace spikeloom {

Wormhole::Wormhole(const NocSettings& settings, const RouteTable& routes, Edge& edge)
    : settings_(settings),
      routes_(routes),
      topology_(routes.topology()),
      edge_(edge),
      routers_(topology_.routers()),
      calendar_(std::bit_ceil(settings.hop_cycles() + settings.credit_cycles() + 1)) {
  for (const LinkId link : IndexRange<LinkId>(topology_.links())) {
    output_ports_.add(topology_.is_hop(link) ? link.value() % directions
                                             : port_of(topology_.tile_of(link)));
  }
}

std::size_t Wormhole::port_of(TileId tile) const {
  return directions + topology_.slot_of(tile);
}

Wormhole::Router& Wormhole::router_at(Position position) {
  std::unique_ptr<Router>& router = routers_[topology_.router_at(position)];
  if (router) {
    return *router;
  }
  router = std::make_unique<Router>(position);
  const std::vector<TileId> tiles = topology_.tiles_on(position);

  router->ports_in_use = directions + tiles.size();
  for (std::size_t port = 0; port < router->ports_in_use; ++port) {
    router->inputs[port].channel = Channel(settings_.buffer_flits);
  }
  for (const TileId tile : tiles) {
    attach(*router, port_of(tile), tile);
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
  router.attached |= 1U << port;
  router.inputs[port].upstream = &router;
  router.outputs[port] = {&attachment.ejection, &router};
}

void Wormhole::link_up(Router& router, std::size_t port) {
  Router& next = router_at(neighbour(router.position, static_cast<Direction>(port)));
  Input& facing = next.inputs[port ^ 1];  // Opposite directions differ in their lowest bit.
  facing.upstream = &router;
  router.outputs[port] = {&facing.channel, &next};
}

void Wormhole::schedule(Router& router, Cycles cycle) {
  if (router.last_scheduled != cycle) {
    router.last_scheduled = cycle;
    calendar_[cycle & (calendar_.size() - 1)].push_back(&router);
    ++scheduled_;
  }
}

void Wormhole::inject(std::uint32_t packet, RouteId route, std::uint32_t flits, Cycles cycle) {
  packets_.resize(std::max<std::size_t>(packets_.size(), packet + 1));
  packets_[packet] = {route, flits};
  const TileId source = routes_[route].source;
  Router& router = router_at(topology_.router_of(source));
  Attachment& attachment = router.attachments[port_of(source)];
  attachment.sending = {packet, 0};
  attachment.copies = routes_[route].copies;
  cycle_ = cycle;
  schedule(router, cycle);
}

void Wormhole::enter_chip(std::uint32_t packet, RouteId route, std::uint32_t branch,
                          std::uint32_t flits, Cycles cycle) {
  packets_.resize(std::max<std::size_t>(packets_.size(), packet + 1));
  packets_[packet] = {route, flits};
  const LinkId link = routes_[route].branches[branch].link;
  Router& router = router_at(topology_.router_after(link));
  Attachment& attachment = router.attachments[(link.value() % directions) ^ 1];
  attachment.sending = {packet, branch};
  attachment.copies = 1;
  cycle_ = cycle;
  schedule(router, cycle);
}

void Wormhole::resume(TileId tile, Cycles cycle) {
  Router& router = router_at(topology_.router_of(tile));
  router.attachments[port_of(tile)].is_held = false;
  cycle_ = cycle;
  schedule(router, cycle);
}

std::optional<Cycles> Wormhole::next_cycle() const {
  if (scheduled_ == 0) {
    return std::nullopt;
  }
  Cycles cycle = cycle_;
  while (calendar_[cycle & (calendar_.size() - 1)].empty()) {
    ++cycle;
  }
  return cycle;
}

void Wormhole::step(Cycles cycle) {
  cycle_ = cycle;
  std::vector<Router*>& due = calendar_[cycle & (calendar_.size() - 1)];
  for (Router* router : due) {
    if (std::exchange(router->visited, cycle) != cycle) {
      visit(*router);
    }
  }
  scheduled_ -= due.size();
  due.clear();
}

void Wormhole::visit(Router& router) {
  bool has_more = switch_flits(router);
  for (std::uint32_t left = router.attached; left != 0; left &= left - 1) {
    has_more |= send_from_tile(router, std::countr_zero(left));
    has_more |= receive_into_tile(router, std::countr_zero(left));
  }
  if (has_more) {
    schedule(router, cycle_ + 1);
  }
}

/// Without a credit, it also sees to it that the sender is visited when one is back.
bool Wormhole::has_credit(Router& sender, Channel& channel) {
  const Cycles credit_at = channel.credit_at();
  if (credit_at == Channel::not_yet) {
    channel.sender_waits = true;
  } else if (credit_at > cycle_) {
    schedule(sender, credit_at);
  }
  return credit_at <= cycle_;
}

void Wormhole::release_slot(Channel& channel, Router& sender, Cycles cycle) {
  channel.pop(cycle + settings_.credit_cycles());
  if (std::exchange(channel.sender_waits, false)) {
    schedule(sender, cycle + settings_.credit_cycles());
  }
}

// This and the next two stages return whether they may have work in the next cycle.
bool Wormhole::send_from_tile(Router& router, std::size_t port) {
  Attachment& tile = router.attachments[port];
  Channel& channel = router.inputs[port].channel;
  if (tile.copies == 0 || !has_credit(router, channel)) {
    return false;
  }
  channel.push(tile.sending, cycle_ + settings_.injection_cycles());
  schedule(router, cycle_ + settings_.injection_cycles());
  if (++tile.flits_sent < packets_[tile.sending.packet].flits) {
    return true;
  }
  tile.flits_sent = 0;
  if (--tile.copies > 0) {
    ++tile.sending.branch;
    return true;
  }
  if (port < directions) {
    edge_.entered_chip(
        routes_[packets_[tile.sending.packet].route].branches[tile.sending.branch].link, cycle_);
  } else {
    edge_.injected(tile.tile, cycle_);
  }
  return false;
}

/// Runs a cycle ahead, so that the tile can start on a packet in the very cycle of its arrival.
bool Wormhole::receive_into_tile(Router& router, std::size_t port) {
  Attachment& attachment = router.attachments[port];
  const Cycles cycle = cycle_ + 1;
  if (attachment.is_held || !attachment.ejection.has_flit(cycle)) {
    return false;
  }
  const auto [packet, branch] = attachment.ejection.front();
  release_slot(attachment.ejection, router, cycle);
  if (++attachment.flits_received == packets_[packet].flits) {
    attachment.flits_received = 0;
    if (port < directions) {
      edge_.left_chip(packet, branch, cycle);
    } else {
      attachment.is_held = !edge_.delivered(attachment.tile, packet, cycle);
    }
  }
  return attachment.ejection.has_flit(cycle + 1);
}

bool Wormhole::switch_flits(Router& router) {
  std::array<std::uint32_t, ports> requests{};  // For each output, a bit for each input.
  std::uint32_t requested = 0;
  for (std::size_t from = 0; from < router.ports_in_use; ++from) {
    Input& input = router.inputs[from];
    const bool has_flit = input.channel.has_flit(cycle_);
    if (input.unfinished == 0 && has_flit) {
      route_head(input);
    }
    for (std::uint32_t left = input.unfinished; left != 0; left &= left - 1) {
      const int to = std::countr_zero(left);
      const Output& output = router.outputs[to];
      // A branch that lags behind the fastest one reads from the input's copy of the packet.
      if ((output.holder == from || output.holder == nobody) &&
          (has_flit || output.flits_sent < input.flits_read)) {
        requests[to] |= 1U << from;
        requested |= 1U << to;
      }
    }
  }

  bool granted = false;
  for (; requested != 0; requested &= requested - 1) {
    const int to = std::countr_zero(requested);
    Output& output = router.outputs[to];
    if (output.channel == nullptr) {
      link_up(router, to);
    }
    if (has_credit(router, *output.channel)) {
      const std::uint32_t from_pointer_on = requests[to] >> output.favoured << output.favoured;
      grant(router, std::countr_zero(from_pointer_on != 0 ? from_pointer_on : requests[to]), to);
      granted = true;
    }
  }
  return granted;
}

void Wormhole::route_head(Input& input) const {
  const Worm worm = input.channel.front();
  const std::vector<Branch>& branches = routes_[packets_[worm.packet].route].branches;
  input.packet = worm.packet;
  input.flits = packets_[worm.packet].flits;
  input.flits_read = 0;
  const Branch& arriving = branches[worm.branch];
  for (std::uint32_t i = arriving.first_child; i < arriving.first_child + arriving.children; ++i) {
    const std::size_t port = output_ports_[branches[i].link];
    input.unfinished |= 1U << port;
    input.branch_at[port] = i;
  }
}

void Wormhole::grant(Router& router, std::size_t from, std::size_t to) {
  Input& input = router.inputs[from];
  Output& output = router.outputs[to];
  const Cycles arrival = cycle_ + settings_.hop_cycles();
  output.channel->push({input.packet, input.branch_at[to]}, arrival);
  if (output.downstream != &router) {
    schedule(*output.downstream, arrival);
  } else if (arrival - 1 > cycle_) {
    schedule(router, arrival - 1);
  }
  if (output.flits_sent == input.flits_read) {
    ++input.flits_read;
    release_slot(input.channel, *input.upstream, cycle_);
  }
  output.holder = static_cast<std::uint8_t>(from);
  output.favoured = static_cast<std::uint8_t>(from + 1);
  if (++output.flits_sent == input.flits) {
    output.flits_sent = 0;
    output.holder = nobody;
    input.unfinished &= ~(1U << to);
  }
}

}  // namespace spikeloom
