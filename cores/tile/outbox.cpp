#include "cores/tile/outbox.hpp"

#include <algorithm>
#include <cstdlib>
#include <functional>
#include <unordered_map>
#include <utility>

#include "cores/tile/detail/address_map.hpp"

namespace spikeloom {
namespace {

std::uint32_t value_mask(std::span<const Spike> spikes) {
  std::uint32_t mask = 0;
  for (const Spike& spike : spikes) {
    mask |= static_cast<std::uint32_t>(std::abs(std::int64_t{spike.value}));
  }
  return mask;
}

/// Appends the first spikes, as far as they have one group. Returns how many those are.
std::size_t append_same_group(std::vector<Spike>& burst, std::span<const Spike> spikes,
                              std::span<const std::uint32_t> groups) {
  const auto last = std::ranges::adjacent_find(groups, std::not_equal_to{});
  const std::size_t count = std::min<std::size_t>(last - groups.begin() + 1, groups.size());
  if (count == 1) {
    burst.push_back(spikes.front());
    return count;
  }
  // After a long run, most of the rest are likely to follow.
  constexpr std::size_t long_run = 8;
  if (count >= long_run && burst.size() + count > burst.capacity()) {
    burst.reserve(burst.size() + std::min(spikes.size(), 256 * count + burst.size()));
  }
  burst.insert(burst.end(), spikes.begin(), spikes.begin() + static_cast<std::ptrdiff_t>(count));
  return count;
}

}  // namespace

Message& Outbox::add(const MessageHeader& header, const OutputRoute& output) {
  Message& message = *items_.emplace_back(run_.payloads.take(), output, spikes_).payload;
  static_cast<MessageHeader&>(message) = header;
  message.route = output.route.value_or(RouteId());
  return message;
}

TrafficSize Outbox::as_sent(const Message& message, const OutputRoute& output) const {
  if (run_.noc.multicast || !output.route) {
    return message.size;
  }
  const std::uint64_t copies = run_.routes[*output.route].copies + (output.loops_back ? 1 : 0);
  return {copies * message.size.packets, copies * message.size.flits};
}

void Outbox::start_packet(Burst& burst, const OutputRoute& output, std::size_t room) {
  if (burst.packets == 0 || burst.packets == burst.item_packets) {
    burst.item = items_.size();
    burst.packets = 0;
    items_.push_back({.payload = burst.payload,
                      .outlet = output,
                      .first_spike = static_cast<std::uint32_t>(burst.payload->spikes.size())});
  }
  ++burst.packets;
  burst.room = room;
}

/// In a loop of their own, these look-ups wait for memory together.
std::span<const std::uint32_t> Outbox::find_groups(SliceId slice, std::span<const Spike> spikes,
                                                   Workspace& workspace) const {
  std::vector<std::uint32_t>& scratch = workspace.groups;
  scratch.resize(std::max(scratch.size(), spikes.size()));
  const std::span<std::uint32_t> groups(scratch.data(), spikes.size());
  const SliceWiring& wiring = run_.wiring[slice];
  if (wiring.spikes.size() == 1) {
    std::ranges::fill(groups, 0);
    return groups;
  }
  const PopulationId population = run_.wiring.slices()[slice].population;
  const GroupTable table = run_.wiring.fanout().table_of(population);
  const Range rows = wiring.interior.rows;
  const Range columns = wiring.interior.columns;
  const std::uint32_t interior_group = wiring.interior_group;
  std::ranges::transform(spikes, groups.begin(), [&](const Spike& spike) {
    const bool is_inside = rows.contains(spike.at.row) && columns.contains(spike.at.column);
    return is_inside ? interior_group : table[spike.at];
  });
  return groups;
}

void Outbox::reserve_bursts(SliceId slice) {
  while (reserved_.size() < run_.wiring[slice].spikes.size()) {
    reserved_.push_back(run_.payloads.take());
  }
}

Payload Outbox::take_burst() {
  if (reserved_.empty()) {
    return run_.payloads.take();
  }
  Payload burst = std::move(reserved_.back());
  reserved_.pop_back();
  return burst;
}

void Outbox::fill_bursts(SliceId slice, std::span<const Spike> spikes,
                         std::span<const std::uint32_t> groups) {
  const PopulationId population = run_.wiring.slices()[slice].population;
  const std::vector<OutputRoute>& outputs = run_.wiring[slice].spikes;
  const Packetiser packetiser = run_.wiring.packetiser(population);
  const bool is_stimulus = run_.network[population].is_stimulus();
  filling_.resize(std::max(filling_.size(), outputs.size()));
  const std::size_t found_before = std::exchange(spikes_, spikes_ + spikes.size());
  for (std::size_t next = 0; next < spikes.size(); ++next) {
    const Spike& spike = spikes[next];
    const std::uint32_t group = groups[next];
    Burst& burst = filling_[group];
    // Once a burst that is not cut has its first packet, only its spikes matter.
    if (burst.payload && burst.item_packets == 0 && burst.packets > 1) {
      next +=
          append_same_group(burst.payload->spikes, spikes.subspan(next), groups.subspan(next)) - 1;
      continue;
    }
    if (!burst.payload) {
      if (!outputs[group].is_open()) {
        continue;
      }
      burst = {.payload = take_burst(),
               .item_packets = packets_per_message(outputs[group], is_stimulus)};
      filled_groups_.push_back(group);
    }
    if (burst.room == 0 || packetiser.separates(burst.payload->spikes.back(), spike)) {
      start_packet(burst, outputs[group], packetiser.most_spikes());
    }
    --burst.room;
    burst.payload->spikes.push_back(spike);
    Item& item = items_[burst.item];
    item.spikes_found = burst.packets == 1 ? found_before + next + 1 : item.spikes_found;
    item.spike_count += burst.item_packets > 0 ? 1 : 0;
  }
}

std::uint32_t Outbox::packets_per_message(const OutputRoute& output, bool is_stimulus) const {
  // Flit-level routers and bounded queues need single packets, and so do cores that may evaluate
  // between any two.
  if (run_.evaluation.is_free_running() || (run_.moves_single_packets() && output.route)) {
    return 1;
  }
  // All of a stimulus is ready at once, so a whole burst would keep every other core waiting.
  constexpr std::uint32_t fair_turn = 32;
  return is_stimulus && run_.noc.kind == Interconnect::mesh ? fair_turn : 0;
}

TrafficSize Outbox::add_spikes(SliceId slice, Step step, std::span<const Spike> spikes) {
  return count_spikes(slice, pack_spikes(slice, step, spikes, run_.workspace));
}

Outbox::PackedSpikes Outbox::pack_spikes(SliceId slice, Step step, std::span<const Spike> spikes,
                                         Workspace& workspace) {
  if (spikes.empty() || run_.wiring[slice].spikes.empty()) {
    return {};
  }
  const PopulationId population = run_.wiring.slices()[slice].population;
  const Packetiser& packetiser = run_.wiring.packetiser(population);
  const std::size_t first_item = items_.size();
  fill_bursts(slice, spikes, find_groups(slice, spikes, workspace));
  if (packetiser.most_spikes() > 1) {
    std::ranges::sort(std::span(items_).subspan(first_item), {}, &Item::spikes_found);
  }
  TrafficSize sent;
  for (const std::uint32_t group : filled_groups_) {
    const OutputRoute& output = run_.wiring[slice].spikes[group];
    const Payload burst = std::move(filling_[group].payload);
    burst->kind = Message::Kind::spikes;
    burst->route = output.route.value_or(RouteId());
    burst->population = population;
    burst->slice = slice;
    burst->step = step;
    burst->size = packetiser.size_of(burst->spikes);
    sent += as_sent(*burst, output);
  }
  filled_groups_.clear();
  return {sent, run_.network[population].graded ? value_mask(spikes) : 0};
}

TrafficSize Outbox::count_spikes(SliceId slice, PackedSpikes packed) {
  const PopulationId population = run_.wiring.slices()[slice].population;
  run_.spike_traffic[population] += packed.sent;
  run_.value_masks[population] |= packed.value_mask;
  return packed.sent;
}

TrafficSize Outbox::add_marker(SliceId slice, Step end) {
  const TrafficSize sent = add_sync(Message::Kind::marker, run_.wiring[slice].markers, end, end);
  if (sent.packets > 0) {
    items_.back().payload->slice = slice;
    items_.back().payload->population = run_.wiring.slices()[slice].population;
  }
  return sent;
}

TrafficSize Outbox::add_sync(Message::Kind kind, const OutputRoute& output, Step step, Step end) {
  if (!output.is_open()) {
    return {};
  }
  Message& message = add({.kind = kind, .step = step, .end = end}, output);
  message.size = {1, run_.noc.packet.event_flits()};
  return as_sent(message, output);
}

TrafficSize Outbox::add_release(Step first, Step end, Pass pass) {
  const TrafficSize sent = add_sync(Message::Kind::release, run_.wiring.host_to_all(), first, end);
  if (sent.packets > 0) {
    items_.back().payload->pass = pass;
  }
  return sent;
}

TrafficSize Outbox::add_words(const OutputRoute& output, const MessageHeader& header,
                              std::span<const std::uint32_t> words) {
  const std::size_t packets = std::max<std::size_t>(words.size(), 1);
  const std::size_t each = run_.moves_single_packets() ? 1 : packets;
  TrafficSize sent;
  for (std::size_t first = 0; first < packets; first += each) {
    Message& message = add(header, output);
    message.first_word = static_cast<std::uint32_t>(first);
    message.ends_list = first + each == packets;
    message.words.assign(words.begin() + first,
                         words.begin() + std::min(first + each, words.size()));
    message.size = {each, each * run_.noc.packet.event_flits()};
    sent += as_sent(message, output);
  }
  return sent;
}

/// Some of a burst's spikes, as single packets. Each leaves once its spikes are found.
TrafficSize Outbox::add_packets(const Payload& burst, TileId core, std::uint32_t first,
                                std::uint32_t count) {
  const OutputRoute output = run_.wiring.unicast(burst->sender, core);
  const auto each = static_cast<std::uint32_t>(run_.noc.packet.spikes_per_packet());
  for (std::uint32_t done = 0; done < count; done += each) {
    const std::uint32_t spikes = std::min(each, count - done);
    spikes_ += spikes;
    items_.push_back({.payload = burst,
                      .outlet = output,
                      .spikes_found = spikes_,
                      .first_spike = first + done,
                      .spike_count = spikes});
  }
  return run_.noc.packet.size_of(count);
}

TrafficSize Outbox::add_unicast_packets(const MessageHeader& header,
                                        std::span<const std::uint32_t> neurons) {
  const AddressMap& addresses = *run_.wiring.reduction(header.population).addresses;
  const Payload burst = run_.payloads.take();
  static_cast<MessageHeader&>(*burst) = header;
  if (run_.noc.packet.spikes_per_packet() > 1) {
    addresses.group_by_core(neurons, *burst);
  } else {
    for (const std::uint32_t neuron : neurons) {
      burst->spikes.push_back({{neuron}});
      burst->destinations.push_back(addresses.core_of(neuron));
    }
    burst->words.assign(neurons.size(), 1);
  }
  TrafficSize sent;
  for (std::uint32_t group = 0, first = 0; group < burst->words.size(); ++group) {
    sent += add_packets(burst, burst->destinations[group], first, burst->words[group]);
    first += burst->words[group];
  }
  return sent;
}

TrafficSize Outbox::add_unicast_burst(const MessageHeader& header,
                                      std::span<const std::uint32_t> neurons) {
  Message& burst = add(header, {RouteId()});
  run_.wiring.reduction(header.population).addresses->group_by_core(neurons, burst);
  burst.size = {};
  for (const std::uint32_t spikes : burst.words) {
    burst.size += run_.noc.packet.size_of(spikes);
  }
  items_.back().spikes_found = spikes_ + 1;
  spikes_ += neurons.size();
  return burst.size;
}

TrafficSize Outbox::add_unicasts(const MessageHeader& header,
                                 std::span<const std::uint32_t> neurons) {
  const TrafficSize sent = run_.moves_single_packets() ? add_unicast_packets(header, neurons)
                                                       : add_unicast_burst(header, neurons);
  run_.spike_traffic[header.population] += sent;
  return sent;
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
    packet.route = item.outlet.route.value_or(RouteId());
    packet.spikes.assign(burst->spikes.begin() + item.first_spike,
                         burst->spikes.begin() + item.first_spike + count);
    packet.size = run_.wiring.packetiser(packet.population).size_of(packet.spikes);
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
