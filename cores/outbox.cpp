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

void Outbox::fill_bursts(SliceId slice, std::span<const Spike> spikes) {
  const PopulationId population = run_.wiring.slices()[slice].population;
  const Shape shape = run_.network[population].shape;
  const std::vector<Outlet>& outlets = run_.wiring[slice].spikes;
  const std::vector<std::uint32_t>& group_of = run_.wiring.fanout().group_of(population);
  const Packetiser packetiser = run_.wiring.packetiser(population);
  filling_.resize(std::max(filling_.size(), outlets.size()));
  for (const Spike& spike : spikes) {
    ++spikes_;
    const std::uint32_t group = outlets.size() == 1 ? 0 : group_of[shape.number(spike.at)];
    Burst& burst = filling_[group];
    if (burst.room_in_first_packet > 0 && packetiser.separates(burst.spikes->back(), spike)) {
      burst.close_first_packet();
    }
    if (burst.spikes == nullptr) {
      if (!outlets[group].is_open()) {
        continue;
      }
      burst = {&add(Message::Kind::spikes, outlets[group]).spikes, items_.size() - 1,
               packetiser.most_spikes(), sends_single_packets(outlets[group])};
    }
    burst.spikes->push_back(spike);
    if (burst.room_in_first_packet > 0) {
      items_[burst.item].spikes_found = spikes_;
      if (--burst.room_in_first_packet == 0) {
        burst.close_first_packet();
      }
    }
  }
}

bool Outbox::sends_single_packets(const Outlet& outlet) const {
  return run_.evaluation.is_free_running() || (run_.timing == Timing::cycle && outlet.route);
}

TrafficSize Outbox::add_spikes(SliceId slice, Step step, std::span<const Spike> spikes) {
  const PopulationId population = run_.wiring.slices()[slice].population;
  const Shape shape = run_.network[population].shape;
  const std::vector<std::uint32_t>& group_of = run_.wiring.fanout().group_of(population);
  const Packetiser& packetiser = run_.wiring.packetiser(population);
  const std::size_t first_item = items_.size();
  fill_bursts(slice, spikes);
  if (packetiser.most_spikes() > 1) {
    std::ranges::sort(std::span(items_).subspan(first_item), {}, &Item::spikes_found);
  }
  TrafficSize sent;
  for (const Item& item : std::span(items_).subspan(first_item)) {
    Message& message = *item.payload;
    message.population = population;
    message.slice = slice;
    message.step = step;
    message.size = packetiser.size_of(message.spikes);
    sent += as_sent(item);
    filling_[group_of[shape.number(message.spikes.front().at)]] = {};
  }
  run_.spike_traffic[population] += sent;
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
