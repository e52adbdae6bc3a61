// How the wormhole routers are made and joined, and how routes are laid over them.

#include "noc/wormhole.hpp"

namespace spikeloom {

Wormhole::Wormhole(const NocSettings& settings, const RouteTable& routes, Edge& edge)
    : settings_(settings),
      routes_(routes),
      topology_(routes.topology()),
      edge_(edge),
      hop_cycles_(settings.hop_cycles()),
      credit_cycles_(settings.credit_cycles()),
      all_channels_(static_cast<ChannelSet>((1U << topology_.virtual_channels()) - 1)),
      channels_(topology_.virtual_channels()),
      routers_(topology_.routers()),
      places_(topology_.tiles()) {
  for (std::size_t input = 0; input < siblings_.size(); ++input) {
    siblings_[input] =
        InputSet{all_channels_} << (input - input % channels_) & ~(InputSet{1} << input);
  }
}

std::size_t Wormhole::port_of(TileId tile) const {
  return topology_.ports() + topology_.slot_of(tile);
}

/// The port by which a link leaves its router.
std::size_t Wormhole::port_of(LinkId link) const {
  return topology_.is_hop(link) ? link.value() % topology_.ports()
                                : port_of(topology_.tile_of(link));
}

RouterGraph::Link Wormhole::far_end(const Router& router, std::size_t port) const {
  return topology_.graph().link(router.id, port).value_or(RouterGraph::Link{router.id, port});
}

Wormhole::Router& Wormhole::router_at(std::size_t id) {
  std::unique_ptr<Router>& router = routers_[id];
  if (router) {
    return *router;
  }
  router = std::make_unique<Router>(Router{calendar_.add_item(), static_cast<std::uint32_t>(id)});
  by_number_.push_back(router.get());
  const std::vector<TileId> tiles = topology_.tiles_on(topology_.router_position(id));
  const std::size_t ports = topology_.ports() + tiles.size();
  router->outputs.resize(ports);
  router->lanes.resize(ports * channels_);
  router->inputs.resize(ports * channels_);
  router->attachments.resize(ports);
  router->occupancies.resize(watched_cycles_ > 0 ? router->inputs.size() : 0);
  for (Input& input : router->inputs) {
    input.channel = Channel(settings_.buffer_flits);
  }
  for (const TileId tile : tiles) {
    attach(*router, port_of(tile), tile);
    places_[tile] = {router.get(), port_of(tile)};
  }
  for (std::size_t port = 0; port < topology_.ports(); ++port) {
    if (topology_.joins_chips(topology_.link_from(id, port))) {
      attach(*router, port, TileId());
    }
  }
  return *router;
}

void Wormhole::attach(Router& router, std::size_t port, TileId tile) const {
  Attachment& attachment = router.attachments[port];
  attachment = {.tile = tile,
                .input = static_cast<std::uint32_t>(port * channels_),
                .ejection = Channel(settings_.buffer_flits * channels_)};
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    router.inputs[port * channels_ + channel].upstream = &router;
    router.lanes[port * channels_ + channel] = {.channel = &attachment.ejection,
                                                .own = static_cast<ChannelSet>(1U << channel),
                                                .sharing = all_channels_};
  }
  router.outputs[port] = {.downstream = &router, .free = all_channels_, .with_room = all_channels_};
}

[[gnu::noinline]] void Wormhole::link_up(Router& router, std::size_t port) {
  const RouterGraph::Link link = far_end(router, port);
  Router& next = router_at(link.router);
  for (std::size_t channel = 0; channel < channels_; ++channel) {
    Lane& lane = router.lanes[port * channels_ + channel];
    lane.downstream_input = static_cast<std::uint8_t>(link.port * channels_ + channel);
    Input& facing = next.inputs[lane.downstream_input];
    lane.channel = &facing.channel;
    facing.upstream = &router;
    facing.upstream_port = static_cast<std::uint8_t>(port);
    facing.upstream_lanes = lane.sharing = lane.own = static_cast<ChannelSet>(1U << channel);
  }
  Output& output = router.outputs[port];
  output.downstream = &next;
  output.free = output.with_room = all_channels_;
}

[[gnu::noinline]] void Wormhole::flatten(RouteId id) {
  const Route& route = routes_[id];
  const auto first_fork = static_cast<std::uint32_t>(forks_.size());
  flat_routes_.resize(routes_.size());
  flat_routes_[id.value()] = {first_fork, route.copies,
                              &router_at(topology_.router_number(route.source)),
                              port_of(route.source)};
  if (route.adapts) {
    for (const LinkId link : route.last_links) {
      forks_.push_back({.first_child = topology_.tile_of(link).value()});
    }
    return;
  }
  for (const Branch& branch : route.branches) {
    Fork& fork = forks_.emplace_back(Fork{.first_child = first_fork + branch.first_child,
                                          .port = static_cast<std::uint8_t>(port_of(branch.link)),
                                          .channels = branch.channels});
    for (std::uint32_t child = 0; child < branch.children; ++child) {
      fork.outputs |= PortSet{1} << port_of(route.branches[branch.first_child + child].link);
    }
  }
}

LinkId Wormhole::link_into(const Router& router, std::size_t port) const {
  if (port >= topology_.ports()) {
    return topology_.injection(router.attachments[port].tile);
  }
  const RouterGraph::Link back = far_end(router, port);
  return topology_.link_from(back.router, back.port);
}

void Wormhole::watch_buffers(Cycles first, Cycles end) {
  watched_from_ = first;
  watched_cycles_ = end - first;
}

std::vector<BufferLoad> Wormhole::buffer_loads() const {
  std::vector<BufferLoad> loads;
  for (const std::unique_ptr<Router>& router : routers_) {
    for (std::size_t number = 0; router && number < router->occupancies.size(); ++number) {
      if (const Occupancy& held = router->occupancies[number]; held.flit_cycles > 0) {
        loads.push_back({link_into(*router, number / channels_),
                         static_cast<int>(number % channels_), held.flit_cycles, held.peak_flits});
      }
    }
  }
  return loads;
}

}  // namespace spikeloom
