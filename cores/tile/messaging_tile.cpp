#include "cores/tile/messaging_tile.hpp"

#include <fmt/core.h>

#include <limits>
#include <stdexcept>

#include "base/text.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {
namespace {

std::vector<std::string> destinations_of(const OutputRoute& output, const RouteTable& routes) {
  std::vector<std::string> names;
  for (const LinkId link : routes[output.route.value_or(RouteId())].last_links) {
    names.push_back(routes.topology().name_of_end(link));
  }
  return names;
}

}  // namespace

MessagingTile::MessagingTile(const sc_core::sc_module_name& name, const TileContext& context,
                             std::optional<std::int64_t> queue_packets)
    : Tile(name),
      run_(context.run),
      id_(context.id),
      clock_(context.clock),
      sleep_(id_ == run_.routes.topology().host() ? SleepTimes{} : run_.sleep),
      queue_packets_(run_.noc.has_bounded_queues ? queue_packets : std::nullopt),
      has_receiving_process_(queue_packets_ && run_.timing == Timing::cycle),
      works_ahead_(!has_receiving_process_ && run_.noc.flow_control == FlowControl::lossless),
      gauges_overflow_(!run_.moves_single_packets() && run_.noc.kind == Interconnect::mesh),
      port_(make_port(run_.timing, port_settings(),
                      [this] { work_from(now() - port_->lateness()); })),
      outbox_(context.run),
      progress_(context.run.network, context.run.wiring, context.id),
      overflow_(run_.noc.input_fifo_flits) {
  SC_METHOD(work);
  sensitive << alarm_event_;
  if (has_receiving_process_) {
    SC_METHOD(take_on_receiving_side);
    sensitive << input_event_;
    dont_initialize();
  }
  stay_awake();
}

PortSettings MessagingTile::port_settings() {
  const NocSettings& noc = run_.noc;
  PortSettings port{static_cast<std::uint64_t>(noc.input_fifo_flits),
                    static_cast<std::uint64_t>(noc.output_fifo_flits),
                    noc.flow_control == FlowControl::dropping,
                    [this](const Message& lost) { note_dropped(lost); }};
  port.clock = clock_;
  port.take_directly = [this](tlm::tlm_generic_payload& transaction, Ticks arrival) {
    return take_directly(transaction, arrival);
  };
  if (run_.recording != nullptr) {
    port.on_departure = [this](const Message& message, Ticks left) {
      run_.recording->note_departure(id_, message, left);
    };
  }
  if (queue_packets_) {
    const std::uint64_t flits = *queue_packets_ * noc.packet.longest_flits();
    port.input_flits = std::min(port.input_flits, flits);
    port.output_flits = std::min(port.output_flits, flits);
    port.input_event = &input_event_;
    port.busy_until = [this] { return receiver_free(); };
  }
  return port;
}

TileStatistics MessagingTile::statistics() const {
  TileStatistics statistics = statistics_;
  statistics.dropped_packets = port_->dropped_packets();
  statistics.input_overflow = overflow_.full_time();
  return statistics;
}

void MessagingTile::work() {
  if (after_waiting_) {
    is_paused_ = false;
    keeping_exceptions(std::exchange(after_waiting_, nullptr));
  }
  work_from(now());
}

void MessagingTile::work_from(Ticks time) {
  if (!is_paused_) {
    idle_until(time);
    keeping_exceptions([this] { work_on(); });
  }
}

void MessagingTile::work_on() {
  port_->set_direct(false);
  while (!is_paused_ && do_next()) {
  }
}

bool MessagingTile::do_next() {
  if (!outbox_.empty()) {
    Outbox::Item& item = outbox_.front();
    spend_on(working_.layer);
    spend(std::exchange(item.cycles_before, 0));
    const std::uint64_t flits = item.payload->size.flits;
    const bool is_sure_of_room =
        !item.outlet.route || (works_ahead_ && port_->has_room_at(flits, local_time_));
    if (!is_sure_of_room && !port_->is_open_at(local_time_)) {
      return false;
    }
    if (is_sure_of_room || port_->has_room(flits)) {
      send(item);
      return true;
    }
  }
  if (alarm_ <= local_time_) {
    wake_up();
    alarm_ = no_alarm;
    may_have_work_ = true;
    ring();
  } else if (!looped_back_.empty()) {
    if (!must_wait_to_take(*looped_back_.front().payload, local_time_)) {
      const auto [payload, time] = looped_back_.pop();
      take_in(*payload, time);
    }
  } else if (may_have_work_ && outbox_.empty()) {
    may_have_work_ = start_work();
  } else {
    return try_take_input();
  }
  return true;
}

void MessagingTile::send(Outbox::Item& item) {
  item.payload->sender = id_;
  item.payload->sent_at = local_time_;
  rounds_reported_ += item.payload->kind == Message::Kind::report ? 1 : 0;
  if (item.outlet.route) {
    path_.extend(PathEntry::waiting, local_time_);
    path_.stamp(item.payload->path);
    item.payload->spread = item.cycles_after * clock_.period;
    item.payload->work_before =
        statistics_.busy - std::exchange(busy_at_last_send_, statistics_.busy);
    if (run_.recording != nullptr && run_.timing == Timing::fast &&
        run_.noc.kind == Interconnect::mesh) {
      run_.recording->note_burst(id_, *item.payload,
                                 run_.noc.link_occupancy(item.payload->size.flits));
    }
    port_->send(item.payload, local_time_);
  }
  if (item.outlet.loops_back) {
    looped_back_.push({std::move(item.payload), local_time_});
  }
  outbox_.pop();
}

bool MessagingTile::try_take_input() {
  Port::Arrival arrival;
  if (held_input_.payload) {
    arrival = std::move(held_input_);
  } else if (works_ahead_ && outbox_.empty() && !has_alarm()) {
    arrival = port_->take_ahead(local_time_);
  } else if (!has_receiving_process_ && port_->is_open_at(local_time_) && port_->has_input()) {
    arrival = port_->take();
  }
  if (!arrival.payload) {
    return false;
  }
  if (must_wait_to_take(*arrival.payload, arrival.time)) {
    held_input_ = std::move(arrival);
  } else {
    take_from_mesh(*arrival.payload, arrival.time);
  }
  return true;
}

inline bool MessagingTile::must_wait_to_take(const Message& message, Ticks arrival) {
  if (message.spikes.size() < large_input_) [[likely]] {
    return false;
  }
  idle_until(arrival);
  return !is_ready_to_receive(message);
}

Ticks MessagingTile::take_directly(tlm::tlm_generic_payload& transaction, Ticks arrival) {
  keeping_exceptions([&] {
    const Message& message = message_of(transaction);
    if (must_wait_to_take(message, arrival)) {
      held_input_ = {Payload(transaction), arrival};
      return;
    }
    take_from_mesh(message, arrival);
    if (may_have_work_ || !outbox_.empty() || !port_->is_direct()) {
      work_on();
    }
  });
  return local_time_;
}

inline void MessagingTile::take_from_mesh(const Message& message, Ticks arrival) {
  idle_until(arrival);
  follow_path_of(message, arrival);
  wake_up();
  const Ticks started = local_time_;
  take_in(message, arrival);
  if (gauges_overflow_ && holds_others_up(message)) {
    overflow_.add({message.size.flits, arrival, arrival + message.spread, started, local_time_});
  }
  // A gathered burst may have been worked off in the past, but nothing else can happen there.
  if (message.waited) {
    idle_until(std::max(now(), arrival + *message.waited));
  }
}

void MessagingTile::take_due_input() {
  while (receiver_free() <= now() && port_->has_input()) {
    const Port::Arrival arrival = port_->take();
    idle_until(now());
    follow_path_of(*arrival.payload, now());
    wake_up();
    take_in(*arrival.payload, now());
  }
  if (receiver_free() > now()) {
    input_event_.notify(delay_until(receiver_free()));
  }
}

void MessagingTile::take_on_receiving_side() {
  // What the tile has to do now comes first, in whichever order SystemC starts their processes.
  work();
  keeping_exceptions([this] { take_due_input(); });
  work();
}

/// A full FIFO matters only if it keeps the sender from serving others.
inline bool MessagingTile::holds_others_up(const Message& message) const {
  if (message.kind != Message::Kind::spikes || message.address != Message::Address::source) {
    return message.address == Message::Address::target;
  }
  // The host feeds all its cores at an even pace, so only the other ends of a multicast lose time.
  return run_.network[message.population].is_stimulus()
             ? run_.routes[message.route].last_links.size() > 1
             : run_.wiring[message.slice].tiles_reached > 1;
}

inline void MessagingTile::idle_until(Ticks time) {
  if (time > local_time_) {
    const Ticks idle_since = std::exchange(local_time_, clock_.edge_at(time));
    if (!outbox_.empty()) {
      statistics_.output_stall += local_time_ - idle_since;
      path_.extend(PathEntry::mesh, local_time_);
      stay_awake();
    }
  }
}

/// A marker follows its spikes, so its flight is theirs.
inline void MessagingTile::follow_path_of(const Message& message, Ticks arrival) {
  if (arrival > path_.end()) {
    const bool is_data = !message.is_sync() || message.kind == Message::Kind::marker;
    path_.follow(message.path, is_data ? PathEntry::mesh : PathEntry::synchronisation, local_time_);
  }
}

/// Only input or a timer wakes a tile, so that it does not matter how often it has looked for work.
inline void MessagingTile::wake_up() {
  if (local_time_ > statistics_.sleeps_from) [[unlikely]] {
    statistics_.asleep += local_time_ - statistics_.sleeps_from;
    ++statistics_.wake_ups;
    local_time_ = clock_.edge_at(local_time_ + sleep_.wake);
  }
  stay_awake();
}

inline void MessagingTile::take_in(const Message& message, Ticks arrival) {
  if (run_.recording == nullptr) {
    handle(message, arrival);
  } else {
    take_in_and_record(message, arrival);
  }
}

void MessagingTile::take_in_and_record(const Message& message, Ticks arrival) {
  Recording& recording = *run_.recording;
  // What loops back waits in no FIFO.
  if (message.sender != id_ || message.waited) {
    recording.note_input(id_, message.size.flits, arrival, local_time_);
  }
  if (recording.request.traces) {
    // The mesh has traced the parts of a gathered burst.
    if (!message.waited) {
      recording.note_arrival(describe_delivery(message, id_, message.size, arrival), arrival);
    }
    receiving_ = {Task::receiving, message.layer()};
  }
  handle(message, arrival);
  receiving_.reset();
}

inline void MessagingTile::handle(const Message& message, Ticks arrival) {
  if (message.is_sync()) {
    may_have_work_ |= progress_.note(message);
  }
  spend_on(message.layer());
  receive(message, arrival);
}

void MessagingTile::continue_after(Ticks stall) {
  const Ticks whole_cycles = clock_.edge_at(stall);
  local_time_ += whole_cycles;
  path_.extend(PathEntry::memory, local_time_);
  statistics_.memory_stall += whole_cycles;
  stay_awake();
  is_paused_ = false;
  work();
}

void MessagingTile::resume(Cycles cycles) {
  spend(cycles);
  is_paused_ = false;
  work();
}

void MessagingTile::wait_for_kernel(std::function<void()> then) {
  pause();
  after_waiting_ = std::move(then);
  alarm_event_.notify(delay_until(std::max(local_time_, now())));
}

void MessagingTile::set_alarm(Ticks time) {
  port_->set_direct(false);
  alarm_ = time;
  alarm_event_.cancel();
  alarm_event_.notify(delay_until(std::max(time, now())));
}

void MessagingTile::record_work(Ticks ticks) {
  if (ticks == 0) {
    return;
  }
  Recording& recording = *run_.recording;
  if (recording.request.traces) {
    recording.note_work({id_, receiving_.value_or(working_), local_time_, local_time_ + ticks});
  } else {
    recording.busy.add(id_.value(), local_time_, local_time_ + ticks, 1);
  }
  if (rounds_reported_ < recording.opening_rounds) {
    recording.note_opening(id_, {local_time_, local_time_ + ticks, ticks, spending_on_});
  }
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
