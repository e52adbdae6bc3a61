#include "cores/messaging_tile.hpp"

#include <fmt/core.h>

#include <limits>
#include <stdexcept>

#include "base/text.hpp"

namespace spikeloom {

MessagingTile::MessagingTile(const sc_core::sc_module_name& name, const TileContext& context)
    : Tile(name),
      run_(context.run),
      id_(context.id),
      clock_(context.clock),
      port_([this] { work(); }),
      outbox_(context.run),
      progress_(context.run.network, context.run.wiring, context.id) {
  SC_METHOD(work);
}

void MessagingTile::work() {
  while (do_next()) {
  }
}

bool MessagingTile::do_next() {
  if (!outbox_.empty()) {
    send_next();
  } else if (!looped_back_.empty()) {
    take_in(*looped_back_.front());
    looped_back_.pop_front();
  } else if (may_have_work_) {
    may_have_work_ = start_work();
  } else if (port_.has_input()) {
    const Port::Arrival arrival = port_.take();
    if (arrival.time > local_time_) {
      local_time_ = clock_.edge_at(arrival.time);
    }
    take_in(*arrival.payload);
  } else {
    return false;
  }
  return true;
}

void MessagingTile::send_next() {
  Outbox::Item& item = outbox_.front();
  spend(item.cycles_before);
  if (item.outlet.route) {
    port_.send(item.payload, local_time_);
  }
  if (item.outlet.loops_back) {
    looped_back_.push_back(std::move(item.payload));
  }
  outbox_.pop();
}

void MessagingTile::take_in(const Message& message) {
  if (message.kind != Message::Kind::spikes) {
    progress_.note(message);
    may_have_work_ = true;
  }
  receive(message);
}

void MessagingTile::spend(Cycles cycles) {
  constexpr Ticks end_of_time = std::numeric_limits<Ticks>::max() / 2;
  Ticks ticks = 0;
  if (__builtin_mul_overflow(cycles, clock_.period, &ticks) || ticks > end_of_time - local_time_) {
    throw std::overflow_error("the simulated time has outgrown its 64 bits; run fewer samples");
  }
  local_time_ += ticks;
  statistics_.busy += ticks;
}

std::string MessagingTile::waiting_for() const {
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
