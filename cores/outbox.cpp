#include "cores/outbox.hpp"

#include <algorithm>

namespace spikeloom {

Message& Outbox::add(Message::Kind kind, const Outlet& outlet) {
  Message& message = *items_.emplace_back(run_.payloads.take(), outlet, spikes_).payload;
  message.kind = kind;
  message.route = outlet.route.value_or(RouteId());
  return message;
}

TrafficSize Outbox::as_sent(const Item& item) const {
  const std::uint64_t copies = item.outlet.route ? run_.routes[*item.outlet.route].copies : 1;
  return {copies * item.payload->size.packets, copies * item.payload->size.flits};
}

TrafficSize Outbox::add_spikes(SliceId slice, Step step, std::span<const Spike> spikes) {
  const PopulationId population = run_.wiring.slices()[slice].population;
  const Shape shape = run_.network[population].shape;
  const std::vector<Outlet>& outlets = run_.wiring[slice].spikes;
  const std::vector<std::uint32_t>& group_of = run_.wiring.fanout().group_of(population);
  filling_.resize(std::max(filling_.size(), outlets.size()));

  const std::size_t first_item = items_.size();
  const std::size_t packet_size = run_.noc.packet.spikes_per_packet();
  for (const Spike& spike : spikes) {
    ++spikes_;
    const std::uint32_t group = outlets.size() == 1 ? 0 : group_of[shape.number(spike.at)];
    Burst& burst = filling_[group];
    if (burst.spikes == nullptr) {
      if (!outlets[group].is_open()) {
        continue;
      }
      burst = {&add(Message::Kind::spikes, outlets[group]).spikes, items_.size() - 1, packet_size};
    }
    burst.spikes->push_back(spike);
    if (burst.room_in_first_packet > 0) {
      items_[burst.item].spikes_found = spikes_;
      if (--burst.room_in_first_packet == 0 && run_.timing == Timing::cycle &&
          outlets[group].route) {
        burst = {};
      }
    }
  }
  if (packet_size > 1) {
    std::ranges::sort(std::span(items_).subspan(first_item), {}, &Item::spikes_found);
  }

  TrafficSize sent;
  for (const Item& item : std::span(items_).subspan(first_item)) {
    Message& message = *item.payload;
    message.population = population;
    message.slice = slice;
    message.step = step;
    message.size = {run_.noc.packet.packets_for(message.spikes.size()),
                    run_.noc.packet.flits_for(message.spikes.size())};
    sent += as_sent(item);
    filling_[group_of[shape.number(message.spikes.front().at)]] = {};
  }
  return sent;
}

TrafficSize Outbox::add_marker(SliceId slice, Step end) {
  const TrafficSize sent = add_sync(Message::Kind::marker, run_.wiring[slice].markers, end, end);
  if (sent.packets > 0) {
    items_.back().payload->slice = slice;
    items_.back().payload->population = run_.wiring.slices()[slice].population;
  }
  return sent;
}

TrafficSize Outbox::add_sync(Message::Kind kind, const Outlet& outlet, Step step, Step end) {
  if (!outlet.is_open()) {
    return {};
  }
  Message& message = add(kind, outlet);
  message.step = step;
  message.end = end;
  message.size = {1, run_.noc.packet.event_flits()};
  return as_sent(items_.back());
}

Cycles Outbox::pace(Cycles cycles) {
  Cycles spent = 0;
  for (Item& item : items_) {
    const Cycles due = spikes_ == 0 ? cycles : cycles * item.spikes_found / spikes_;
    item.cycles_before = due - spent;
    item.cycles_after = cycles - due;
    spent = due;
  }
  spikes_ = 0;
  return cycles - spent;
}

void Outbox::pop() {
  if (++next_ == items_.size()) {
    items_.clear();
    next_ = 0;
  }
}

}  // namespace spikeloom
