#include "cores/outbox.hpp"

#include <algorithm>
#include <unordered_map>
#include <utility>

namespace spikeloom {

Message& Outbox::add(Message::Kind kind, const Outlet& outlet) {
  Message& message = *items_.emplace_back(run_.payloads.take(), outlet, spikes_).payload;
  message.kind = kind;
  message.route = outlet.route.value_or(RouteId());
  return message;
}

TrafficSize Outbox::as_sent(const Message& message, const Outlet& outlet) const {
  const std::uint64_t copies = outlet.route ? run_.routes[*outlet.route].copies : 1;
  return {copies * message.size.packets, copies * message.size.flits};
}

void Outbox::start_item(Burst& burst, const Outlet& outlet, std::size_t room) {
  burst.item = items_.size();
  burst.room = room;
  items_.push_back({.payload = burst.payload,
                    .outlet = outlet,
                    .first_spike = static_cast<std::uint32_t>(burst.payload->spikes.size())});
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
    if (!burst.payload) {
      if (!outlets[group].is_open()) {
        continue;
      }
      burst = {.payload = run_.payloads.take(), .is_cut = sends_single_packets(outlets[group])};
      filled_groups_.push_back(group);
      start_item(burst, outlets[group], packetiser.most_spikes());
    } else if (burst.room == 0 || packetiser.separates(burst.payload->spikes.back(), spike)) {
      burst.room = 0;
      if (burst.is_cut) {
        start_item(burst, outlets[group], packetiser.most_spikes());
      }
    }
    burst.payload->spikes.push_back(spike);
    if (burst.room > 0) {
      --burst.room;
      items_[burst.item].spikes_found = spikes_;
      items_[burst.item].spike_count += burst.is_cut ? 1 : 0;
    }
  }
}

bool Outbox::sends_single_packets(const Outlet& outlet) const {
  return run_.evaluation.is_free_running() || (run_.timing == Timing::cycle && outlet.route);
}

TrafficSize Outbox::add_spikes(SliceId slice, Step step, std::span<const Spike> spikes) {
  const PopulationId population = run_.wiring.slices()[slice].population;
  const Packetiser& packetiser = run_.wiring.packetiser(population);
  const std::size_t first_item = items_.size();
  fill_bursts(slice, spikes);
  if (packetiser.most_spikes() > 1) {
    std::ranges::sort(std::span(items_).subspan(first_item), {}, &Item::spikes_found);
  }
  TrafficSize sent;
  for (const std::uint32_t group : filled_groups_) {
    const Outlet& outlet = run_.wiring[slice].spikes[group];
    const Payload burst = std::move(filling_[group].payload);
    burst->kind = Message::Kind::spikes;
    burst->route = outlet.route.value_or(RouteId());
    burst->population = population;
    burst->slice = slice;
    burst->step = step;
    burst->size = packetiser.size_of(burst->spikes);
    sent += as_sent(*burst, outlet);
  }
  filled_groups_.clear();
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
  return as_sent(message, outlet);
}

void Outbox::interleave(std::size_t count) {
  const std::span<Item> items = std::span(items_).last(count);
  std::unordered_map<std::uint32_t, std::pair<std::size_t, std::size_t>> seen_of_all;
  for (const Item& item : items) {
    ++seen_of_all[item.payload->route.value()].second;
  }
  for (Item& item : items) {
    auto& [seen, all] = seen_of_all[item.payload->route.value()];
    item.spikes_found = spikes_ * seen++ / all;
  }
  std::ranges::stable_sort(items, {}, &Item::spikes_found);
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

Outbox::Item& Outbox::front() {
  Item& item = items_[next_];
  if (const std::uint32_t count = std::exchange(item.spike_count, 0); count > 0) {
    const Payload burst = std::exchange(item.payload, run_.payloads.take());
    Message& packet = *item.payload;
    static_cast<MessageHeader&>(packet) = *burst;
    packet.spikes.assign(burst->spikes.begin() + item.first_spike,
                         burst->spikes.begin() + item.first_spike + count);
    packet.size = {1, run_.noc.packet.flits_for(count)};
  }
  return item;
}

void Outbox::pop() {
  items_[next_].payload = {};
  if (++next_ == items_.size()) {
    items_.clear();
    next_ = 0;
  }
}

}  // namespace spikeloom
