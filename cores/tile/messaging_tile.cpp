#include "cores/tile/messaging_tile.hpp"

#include <fmt/core.h>

#include <limits>
#include <stdexcept>

#include "base/text.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {
namespace {

PortSettings port_settings(const NocSettings& noc) {
  return {static_cast<std::uint64_t>(noc.input_fifo_flits),
          static_cast<std::uint64_t>(noc.output_fifo_flits),
          noc.flow_control == FlowControl::dropping};
}

std::vector<std::string> destinations_of(const OutputRoute& output, const RouteTable& routes) {
  std::vector<std::string> names;
  for (const LinkId link : routes[output.route.value_or(RouteId())].last_links) {
    names.push_back(routes.topology().name_of_end(link));
  }
  return names;
}

}  // namespace

MessagingTile::MessagingTile(const sc_core::sc_module_name& name, const TileContext& context)
    : Tile(name),
      run_(context.run),
      id_(context.id),
      clock_(context.clock),
      port_(make_port(run_.timing, port_settings(run_.noc), [this] { work(); })),
      outbox_(context.run),
      progress_(context.run.network, context.run.wiring, context.id),
      overflow_(run_.noc.input_fifo_flits) {
  SC_METHOD(work);
  sensitive << alarm_event_;
}

TileStatistics MessagingTile::statistics() const {
  TileStatistics statistics = statistics_;
  statistics.dropped_packets = port_->dropped_packets();
  statistics.input_overflow = overflow_.full_time();
  return statistics;
}

void MessagingTile::work() {
  if (is_paused_) {
    return;
  }
  // Increments have not woken it, but it has been adding them since they came.
  if (port_->increments().empty()) {
    idle_until(now());
  }
  try {
    while (!is_paused_ && do_next()) {
    }
  } catch (...) {
    Kernel::keep_exception();
    throw;
  }
}

bool MessagingTile::do_next() {
  if (!outbox_.empty()) {
    Outbox::Item& item = outbox_.front();
    spend(std::exchange(item.cycles_before, 0));
    if (item.outlet.route && !port_->is_open_at(local_time_)) {
      return false;
    }
    if (try_send()) {
      return true;
    }
  }
  if (alarm_ <= local_time_) {
    alarm_ = no_alarm;
    may_have_work_ = true;
    ring();
  } else if (!looped_back_.empty()) {
    take_in(looped_back_.front());
    looped_back_.pop_front();
  } else if (may_have_work_ && outbox_.empty()) {
    may_have_work_ = start_work();
  } else if (port_->is_open_at(local_time_) && port_->has_input()) {
    take_from_mesh();
  } else {
    return false;
  }
  return true;
}

bool MessagingTile::try_send() {
  Outbox::Item& item = outbox_.front();
  item.payload->sender = id_;
  item.payload->sent_at = local_time_;
  if (item.outlet.route) {
    if (!port_->has_room(item.payload->size.flits)) {
      return false;
    }
    item.payload->spread = item.cycles_after * clock_.period;
    port_->send(item.payload, local_time_);
  }
  if (item.outlet.loops_back) {
    looped_back_.push_back({std::move(item.payload), local_time_});
  }
  outbox_.pop();
  return true;
}

void MessagingTile::take_from_mesh() {
  const Port::Arrival arrival = port_->take();
  if (!port_->increments().empty()) {
    take_waiting_increments(arrival.time);
  }
  idle_until(arrival.time);
  const Ticks started = local_time_;
  take_in(arrival);
  const Message& message = *arrival.payload;
  if (run_.timing != Timing::fast || run_.noc.kind == Interconnect::wires ||
      message.kind != Message::Kind::spikes) {
    return;
  }
  // A full FIFO matters only if it keeps the sender from others. The host feeds all its cores at an
  // even pace, so only the other ends of its multicasts lose time.
  const bool holds_others_up = run_.network[message.population].is_stimulus()
                                   ? run_.routes[message.route].last_links.size() > 1
                                   : run_.wiring[message.slice].tiles_reached > 1;
  if (holds_others_up) {
    overflow_.add(
        {message.size.flits, arrival.time, arrival.time + message.spread, started, local_time_});
  }
}

void MessagingTile::take_waiting_increments(Ticks until) {
  std::vector<Port::Increment>& waiting = port_->increments();
  std::ranges::sort(waiting, {}, &Port::Increment::time);
  const std::span<const Port::Increment> arrived(
      waiting.begin(), std::ranges::upper_bound(waiting, until, {}, &Port::Increment::time));
  std::vector<std::uint32_t>& neurons = run_.workspace.driven;
  neurons.resize(std::max(neurons.size(), arrived.size()));
  std::ranges::transform(arrived, neurons.begin(), &Port::Increment::neuron);
  const Cycles cycles = take_increments(waiting.front().step, {neurons.data(), arrived.size()});
  // Each takes as long as any other, so the last is done when the latest of these chains is.
  const double each = ratio(cycles * clock_.period, arrived.size());
  overflow_.add_singles(arrived, local_time_, static_cast<Ticks>(each));
  Ticks start = local_time_;
  for (std::size_t i = 0; i < arrived.size(); ++i) {
    const auto before = static_cast<Ticks>(each * static_cast<double>(i));
    start = std::max(start + before, arrived[i].time) - before;
  }
  idle_until(start);
  for (std::size_t i = 0; run_.recording != nullptr && i < arrived.size(); ++i) {
    run_.recording->note_arrival({Message::Kind::increments,
                                  PopulationId(0),
                                  arrived[i].step,
                                  arrived[i].sender,
                                  id_,
                                  {1, run_.noc.packet.event_flits()},
                                  std::nullopt,
                                  arrived[i].time},
                                 start + static_cast<Ticks>(each * static_cast<double>(i)));
  }
  receiving_ = {Task::receiving, PopulationId(0)};
  spend(cycles);
  receiving_.reset();
  waiting.erase(waiting.begin(), waiting.begin() + std::ssize(arrived));
}

void MessagingTile::idle_until(Ticks time) {
  if (time > local_time_) {
    const Ticks idle_since = std::exchange(local_time_, clock_.edge_at(time));
    statistics_.output_stall += outbox_.empty() ? 0 : local_time_ - idle_since;
  }
}

void MessagingTile::take_in(const Port::Arrival& arrival) {
  if (run_.recording == nullptr) {
    handle(arrival);
    return;
  }
  const Message& message = *arrival.payload;
  run_.recording->note_arrival({message.kind, message.layer(), message.step, message.sender, id_,
                                message.size, message.sent_at, arrival.time},
                               local_time_);
  receiving_ = {Task::receiving, message.layer()};
  handle(arrival);
  receiving_.reset();
}

void MessagingTile::handle(const Port::Arrival& arrival) {
  if (arrival.payload->kind == Message::Kind::increments) {
    spend(take_increments(arrival.payload->step, arrival.payload->words));
    return;
  }
  if (arrival.payload->kind == Message::Kind::contest) {
    may_have_work_ = true;
  } else if (arrival.payload->kind != Message::Kind::spikes) {
    may_have_work_ |= progress_.note(*arrival.payload);
  }
  receive(*arrival.payload, arrival.time);
}

void MessagingTile::continue_after(Ticks stall) {
  const Ticks whole_cycles = clock_.edge_at(stall);
  local_time_ += whole_cycles;
  statistics_.memory_stall += whole_cycles;
  is_paused_ = false;
  work();
}

void MessagingTile::resume(Cycles cycles) {
  spend(cycles);
  is_paused_ = false;
  work();
}

void MessagingTile::set_alarm(Ticks time) {
  alarm_ = time;
  alarm_event_.cancel();
  alarm_event_.notify(delay_until(std::max(time, now())));
}

void MessagingTile::spend(Cycles cycles) {
  Ticks ticks = 0;
  if (__builtin_mul_overflow(cycles, clock_.period, &ticks) || ticks > end_of_time - local_time_) {
    report_end_of_time();
  }
  if (run_.recording != nullptr && ticks > 0) {
    run_.recording->note_work(
        {id_, receiving_.value_or(working_), local_time_, local_time_ + ticks});
  }
  local_time_ += ticks;
  statistics_.busy += ticks;
}

std::string MessagingTile::waiting_for() const {
  if (!outbox_.empty()) {
    return "room in its output FIFO, to send to " +
           join(destinations_of(outbox_.front().outlet, run_.routes), ", ");
  }
  if (progress_.rounds().empty()) {
    return "";
  }
  std::vector<std::string> awaited;
  for (const SliceId sender : progress_.late_senders()) {
    const Placement& slice = run_.wiring.slices()[sender];
    awaited.push_back(fmt::format("'{}' on {}", run_.network[slice.population].name,
                                  run_.routes.topology().name(slice.tile)));
  }
  for (const TileId core : run_.wiring.used_cores()) {
    if (progress_.missing_reports() > 0 && run_.wiring[core].parent == id_) {
      awaited.push_back(run_.routes.topology().name(core));
    }
  }
  return fmt::format("the end of step {} from {}", progress_.rounds().front().end - 1,
                     join(awaited, ", "));
}

}  // namespace spikeloom
