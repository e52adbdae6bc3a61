// One cycle of the routers, in the order of a flit's way: from its tile, through routing and the
// switch, and out to a tile. It is one file so that the compiler can inline all of it into `step`.
//
// Whatever gives a router work enters it in the calendar for the first cycle in which it could do
// that work. A visit in any other cycle does no harm.

#include "noc/wormhole.hpp"

#include <algorithm>
#include <bit>

namespace spikeloom {
namespace {

constexpr Worm not_a_tail{std::numeric_limits<std::uint32_t>::max()};

std::uint64_t bit_of(std::size_t number) {
  return std::uint64_t{1} << number;
}

/// The first of a set at or after the round-robin pointer, and otherwise the first of all.
std::size_t next_in_turn(std::uint64_t set, std::size_t favoured) {
  const std::uint64_t from_pointer_on = set >> favoured << favoured;
  return std::countr_zero(from_pointer_on != 0 ? from_pointer_on : set);
}

}  // namespace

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

/// The index of a worm's branch in `Route::branches`.
std::uint32_t Wormhole::branch_of(Worm worm) const {
  return worm.branch - flat_routes_[packets_[worm.packet].route.value()].first_fork;
}

void Wormhole::start_sending(Router& router, std::size_t port, Worm worm, std::uint32_t copies,
                             Cycles cycle) {
  Attachment& attachment = router.attachments[port];
  attachment.sending = worm;
  attachment.copies = copies;
  attachment.sends_from = cycle;
  router.sending |= bit_of(port);
  calendar_.enter(router.number, cycle);
}

void Wormhole::inject(std::uint32_t packet, RouteId route, std::uint32_t flits, Cycles cycle) {
  const FlatRoute& flat = admit(packet, route, flits);
  prefetch_fork(flat.first_fork);
  start_sending(*flat.source, flat.source_port, {packet, flat.first_fork}, flat.copies, cycle);
}

void Wormhole::enter_chip(std::uint32_t packet, RouteId route, std::uint32_t branch,
                          std::uint32_t flits, Cycles cycle) {
  const Worm worm{packet, admit(packet, route, flits).first_fork + branch};
  const LinkId link = routes_[route].branches[branch].link;
  // A board is a mesh, where the ports of opposite directions differ in their lowest bit.
  start_sending(router_at(topology_.end_of(link)), port_of(link) ^ 1, worm, 1, cycle);
}

void Wormhole::resume(TileId tile, Cycles cycle) {
  const auto [router, port] = places_[tile];
  router->attachments[port].held_until = cycle;
  await_ejection(*router, router->attachments[port], cycle);
}

[[gnu::flatten]] void Wormhole::step(Cycles cycle) {
  cycle_ = cycle;
  if (channels_ == 1) {
    calendar_.take(cycle,
                   [this](std::size_t number) { visit<LaneCount::one>(*by_number_[number]); });
  } else {
    calendar_.take(cycle,
                   [this](std::size_t number) { visit<LaneCount::several>(*by_number_[number]); });
  }
}

template <Wormhole::LaneCount Count>
inline void Wormhole::visit(Router& router) {
  switch_flits<Count>(router);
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

/// A flit has left a channel that this output feeds.
inline void Wormhole::release_output(Router& router, std::size_t port, ChannelSet lanes,
                                     Cycles popped) {
  Output& output = router.outputs[port];
  if ((output.with_room & lanes) != 0) {
    return;
  }
  if (output.wanted_by != 0) {
    calendar_.enter(router.number, popped + credit_cycles_);
  }
  output.with_room |= lanes;
  router.full &= ~bit_of(port);
}

inline void Wormhole::release_input(Router& router, std::size_t from) {
  Input& input = router.inputs[from];
  Channel& channel = input.channel;
  if (cycle_ - watched_from_ < watched_cycles_) {
    Occupancy& held = router.occupancies[from];
    held.flit_cycles += cycle_ + 1 - channel.front_arrival();
    while (channel.holds_more_than(held.peak_flits, cycle_)) {
      ++held.peak_flits;
    }
  }
  const bool was_full = channel.full();
  channel.pop(cycle_ + credit_cycles_);
  if (!was_full) {
    return;
  }
  if (input.upstream != &router) {
    release_output(*input.upstream, input.upstream_port, input.upstream_lanes, cycle_);
  } else if (std::exchange(channel.sender_waits, false)) {
    calendar_.enter(router.number, cycle_ + credit_cycles_);
  }
}

/// A flit behind others is seen to when it comes to the front.
inline void Wormhole::push(Router& router, std::size_t to, Worm worm, Cycles arrival) {
  Input& input = router.inputs[to];
  if (input.channel.empty()) {
    calendar_.enter(router.number, arrival);
    router.unrouted |= static_cast<InputSet>(input.outputs == 0) << to;
  }
  input.channel.push(worm, arrival);
}

/// Whether an attachment has a credit for `channel`. If not, the router is visited when it has.
inline bool Wormhole::can_send_into(Router& router, Channel& channel) {
  channel.sender_waits = channel.full();
  return !channel.full() && has_credit(router, channel);
}

/// A packet from a tile goes into the virtual channel with the most room, if any has some.
[[gnu::noinline]] bool Wormhole::choose_input(Router& router, std::size_t port) {
  std::uint32_t most = 0;
  for (std::size_t input = port * channels_; input < (port + 1) * channels_; ++input) {
    Channel& channel = router.inputs[input].channel;
    if (can_send_into(router, channel) && channel.credits(cycle_) > most) {
      most = channel.credits(cycle_);
      router.attachments[port].input = static_cast<std::uint32_t>(input);
    }
  }
  return most > 0;
}

inline void Wormhole::send_from_tile(Router& router, std::size_t port) {
  Attachment& tile = router.attachments[port];
  if (cycle_ < tile.sends_from) {
    return;
  }
  const bool has_choice = channels_ > 1 && tile.flits_sent == 0;
  if (has_choice ? !choose_input(router, port)
                 : !can_send_into(router, router.inputs[tile.input].channel)) {
    return;
  }
  push(router, tile.input, tile.sending, cycle_ + settings_.injection_cycles());
  if (++tile.flits_sent == packets_[tile.sending.packet].flits) {
    tile.flits_sent = 0;
    tile.sending.branch += --tile.copies > 0 ? 1 : 0;
  }
  if (tile.copies > 0) {
    calendar_.enter(router.number, cycle_ + 1);
    return;
  }
  router.sending &= ~bit_of(port);
  if (port < topology_.ports()) {
    const Route& route = routes_[packets_[tile.sending.packet].route];
    edge_.entered_chip(route.branches[branch_of(tile.sending)].link, cycle_);
  } else {
    edge_.injected(tile.tile, cycle_);
  }
}

/// The heads that have arrived by `cycle` ask for their outputs.
inline void Wormhole::route_heads(Router& router, Cycles cycle) {
  for (InputSet left = router.unrouted; left != 0; left &= left - 1) {
    const int from = std::countr_zero(left);
    Input& input = router.inputs[from];
    if (input.channel.front_arrival() > cycle) {
      continue;
    }
    const Worm head = input.channel.front();
    const Fork& fork = forks_[head.branch];
    input.outputs = fork.outputs;
    input.onward = {head.packet, fork.first_child};
    input.flits = packets_[head.packet].flits;
    input.flits_read = 0;
    input.adapted = 0;
    input.is_split = (fork.outputs & (fork.outputs - 1)) != 0;
    if (fork.outputs == 0) [[unlikely]] {
      input.onward = head;
      adapt(router, input, TileId(fork.first_child));
    }
    prefetch_fork(input.onward.branch);
    router.unrouted &= ~bit_of(from);
    router.wanted |= input.outputs;
    for (PortSet outputs = input.outputs; outputs != 0; outputs &= outputs - 1) {
      router.outputs[std::countr_zero(outputs)].wanted_by |= bit_of(from);
    }
  }
}

/// Of the rule's variants, it takes the one whose free channels have the most credits.
[[gnu::noinline]] void Wormhole::adapt(Router& router, Input& input, TileId destination) {
  const Pathfinder& paths = routes_.paths();
  const std::size_t source = flat_routes_[packets_[input.onward.packet].route.value()].source->id;
  Pathfinder::Hop best;
  std::uint32_t most = 0;
  for (int variant = 0; variant < paths.rule().variants; ++variant) {
    const Pathfinder::Hop hop = paths.next({.variant = variant}, source, router.id, destination);
    const std::size_t port = port_of(hop.link);
    if (router.outputs[port].downstream == nullptr) {
      link_up(router, port);
    }
    std::uint32_t credits = 0;
    for (unsigned left = hop.channels & router.outputs[port].free; left != 0; left &= left - 1) {
      const Channel& channel = *router.lanes[port * channels_ + std::countr_zero(left)].channel;
      credits = std::max(credits, channel.credits(cycle_));
    }
    if (variant == 0 || credits > most) {
      best = hop;
      most = credits;
    }
  }
  input.outputs = bit_of(port_of(best.link));
  input.adapted = best.channels;
  if (topology_.is_hop(best.link)) {
    edge_.chose_link(input.onward.packet, best.link);
  }
}

template <Wormhole::LaneCount Count>
inline void Wormhole::switch_flits(Router& router) {
  route_heads(router, cycle_);
  const PortSet open_outputs = router.wanted & ~router.full;
  if (open_outputs == 0) {
    return;
  }
  bool has_granted = false;
  InputSet busy = 0;
  for (PortSet left = open_outputs; left != 0; left &= left - 1) {
    const std::size_t to = std::countr_zero(left);
    if (router.outputs[to].downstream == nullptr) [[unlikely]] {
      link_up(router, to);
    }
    has_granted |=
        Count == LaneCount::one ? serve_only_lane(router, to) : serve_output(router, to, busy);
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
inline bool Wormhole::serve_only_lane(Router& router, std::size_t to) {
  Output& output = router.outputs[to];
  Lane& lane = router.lanes[to];
  if (lane.flits_sent == 0) {
    if (!has_credit(router, *lane.channel)) {
      return false;
    }
    lane.holder = static_cast<std::uint8_t>(next_in_turn(output.wanted_by, output.favoured));
    lane.worm = child_at(router.inputs[lane.holder], to);
    output.favoured = (lane.holder + 1) % Topology::most_buffers;
  } else if (!can_go_on(router, lane)) {
    return false;
  }
  grant<LaneCount::one>(router, to, lane);
  return true;
}

/// Sends a flit through an output with several lanes, and returns whether it could. A port reads
/// from one of its inputs in a cycle, which makes the others `busy`.
inline bool Wormhole::serve_output(Router& router, std::size_t to, InputSet& busy) {
  Output& output = router.outputs[to];
  InputSet asking = (output.free != 0 ? output.wanted_by : output.holders) & ~busy;
  while (asking != 0) {
    const std::size_t from = next_in_turn(asking, output.favoured);
    if ((output.holders & bit_of(from)) != 0 ? continue_packet(router, from, to)
                                             : start_packet(router, from, to)) {
      output.favoured = static_cast<std::uint8_t>((from + 1) % Topology::most_buffers);
      busy |= siblings_[from];
      return true;
    }
    asking &= ~bit_of(from);
  }
  return false;
}

/// The packet at the front of an input, on its branch through one output.
inline Worm Wormhole::child_at(const Input& input, std::size_t to) const {
  Worm worm = input.onward;
  while (input.is_split && forks_[worm.branch].port != to) {
    ++worm.branch;
  }
  return worm;
}

/// A head takes the free lane with the most credits, of those that its branch may use.
inline bool Wormhole::start_packet(Router& router, std::size_t from, std::size_t to) {
  const Input& input = router.inputs[from];
  const Output& output = router.outputs[to];
  const Worm worm = child_at(input, to);
  const ChannelSet allowed = input.adapted != 0 ? input.adapted : forks_[worm.branch].channels;
  Lane* const lanes = &router.lanes[to * channels_];
  Lane* best = nullptr;
  for (unsigned left = allowed & output.free & output.with_room; left != 0; left &= left - 1) {
    Lane& lane = lanes[std::countr_zero(left)];
    if (has_credit(router, *lane.channel) &&
        (best == nullptr || lane.channel->credits(cycle_) > best->channel->credits(cycle_))) {
      best = &lane;
    }
  }
  if (best == nullptr) {
    return false;
  }
  best->worm = worm;
  best->holder = static_cast<std::uint8_t>(from);
  grant<LaneCount::several>(router, to, *best);
  return true;
}

inline bool Wormhole::continue_packet(Router& router, std::size_t from, std::size_t to) {
  Lane* lane = &router.lanes[to * channels_];
  while (lane->holder != from || lane->flits_sent == 0) {
    ++lane;
  }
  if (lane->channel->full() || !can_go_on(router, *lane)) {
    return false;
  }
  grant<LaneCount::several>(router, to, *lane);
  return true;
}

/// A branch that lags behind the fastest one reads from the input's copy of the packet.
inline bool Wormhole::can_go_on(Router& router, const Lane& lane) {
  const Input& input = router.inputs[lane.holder];
  const bool has_flit = lane.flits_sent < input.flits_read || input.channel.has_flit(cycle_);
  return has_flit && has_credit(router, *lane.channel);
}

template <Wormhole::LaneCount Count>
inline void Wormhole::grant(Router& router, std::size_t to, Lane& lane) {
  Output& output = router.outputs[to];
  const std::size_t from = lane.holder;
  Input& input = router.inputs[from];
  if (output.downstream == &router) {
    eject(router, to, lane.flits_sent + 1 == input.flits ? lane.worm : not_a_tail,
          cycle_ + hop_cycles_);
  } else {
    push(*output.downstream, lane.downstream_input, lane.worm, cycle_ + hop_cycles_);
  }
  if (lane.channel->full()) {
    output.with_room &= ~lane.sharing;
    router.full |= static_cast<PortSet>(output.with_room == 0) << to;
  }
  if (lane.flits_sent == input.flits_read) {
    ++input.flits_read;
    release_input(router, from);
  }

  if (++lane.flits_sent == input.flits) {
    lane.flits_sent = 0;
    output.wanted_by &= ~bit_of(from);
    input.outputs &= ~bit_of(to);
    router.wanted &= ~(static_cast<PortSet>(output.wanted_by == 0) << to);
  }
  if constexpr (Count == LaneCount::several) {
    const bool is_held = lane.flits_sent > 0;
    output.free = is_held ? output.free & ~lane.own : output.free | lane.own;
    output.holders = is_held ? output.holders | bit_of(from) : output.holders & ~bit_of(from);
  }
  if (!input.channel.empty()) {
    router.unrouted |= static_cast<InputSet>(input.outputs == 0) << from;
    if (input.channel.front_arrival() > cycle_ + 1) {
      calendar_.enter(router.number, input.channel.front_arrival());
    }
  }
}

inline void Wormhole::eject(Router& router, std::size_t port, Worm worm, Cycles arrival) {
  Attachment& attachment = router.attachments[port];
  const bool is_first = attachment.ejection.empty();
  attachment.ejection.push(worm, arrival);
  router.receiving |= bit_of(port);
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
  attachment.ejection.pop(cycle + credit_cycles_);
  release_output(router, port, all_channels_, cycle);
  router.receiving &= ~(static_cast<PortSet>(attachment.ejection.empty()) << port);
  if (worm.packet != not_a_tail.packet) {
    if (port < topology_.ports()) {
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
