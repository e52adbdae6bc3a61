#include "noc/port.hpp"

#include "base/fifo.hpp"
#include "noc/detail/fifo_level.hpp"
#include "noc/kernel.hpp"

namespace spikeloom {
namespace {

/// FIFOs without a limit. The mesh delivers in order of arrival, so the tile can work on each
/// message as soon as it is known, however far ahead of the kernel that takes it.
class FastPort final : public Port {
 public:
  FastPort(const sc_core::sc_module_name& name, const PortSettings& settings,
           std::function<void()> wake)
      : Port(name),
        take_directly_(settings.take_directly),
        busy_until_(settings.busy_until),
        wake_(std::move(wake)) {}

  bool is_open_at(Ticks /*time*/) override { return true; }
  bool has_room(std::uint64_t /*flits*/) const override { return true; }
  bool has_room_at(std::uint64_t /*flits*/, Ticks /*time*/) const override { return true; }

  void send(const Payload& payload, Ticks time) override {
    sc_core::sc_time delay = delay_until(time);
    begin_request(*mesh_, payload.transaction(), delay);
  }

  bool has_input() override { return !input_.empty(); }
  Arrival take() override { return input_.pop(); }

  Arrival take_ahead(Ticks /*time*/) override {
    set_direct(input_.empty());
    return input_.empty() ? Arrival{} : input_.pop();
  }

  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction,
                                     tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) override {
    b_transport(transaction, delay);
    return tlm::TLM_COMPLETED;
  }

  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) override {
    transaction.set_response_status(tlm::TLM_OK_RESPONSE);
    const Message& message = message_of(transaction);
    const Ticks waited = message.waited.value_or(0);
    const Ticks arrival = now() + delay.value() - waited;
    if (is_direct()) {
      take_directly_(transaction, arrival);
    } else {
      set_lateness(now() - std::min(arrival, now()));
      input_.push({Payload(transaction), arrival});
      wake_();
    }
    if (busy_until_) {
      delay = delay_until(std::max<Ticks>(now() + delay.value(), busy_until_()));
    }
  }

 private:
  void end_of_elaboration() override { mesh_ = out.operator->(); }

  decltype(PortSettings::take_directly) take_directly_;
  std::function<Ticks()> busy_until_;
  /// What its socket is bound to. On a large chip, going through the socket misses the host's
  /// cache.
  tlm::tlm_fw_nonblocking_transport_if<>* mesh_ = nullptr;
  Fifo<Arrival> input_;
  std::function<void()> wake_;
};

/// FIFOs that fill up. The packets of the output FIFO wait in the mesh, which says when each has
/// left. The base protocol forbids calling one path from within the other, so that only sets an
/// event.
class CyclePort final : public Port {
 public:
  SPIKELOOM_HAS_PROCESS(CyclePort);

  CyclePort(const sc_core::sc_module_name& name, PortSettings settings, std::function<void()> wake)
      : Port(name),
        input_level_(settings.input_flits),
        output_level_(settings.output_flits),
        settings_(std::move(settings)),
        wake_(std::move(wake)) {
    SC_METHOD(wake_tile);
    sensitive << wake_event_;
    dont_initialize();
  }

  bool is_open_at(Ticks time) override {
    tile_time_ = time;
    if (time > now()) {
      wake_at(time);
    }
    return time <= now();
  }

  bool has_room(std::uint64_t flits) const override {
    const Ticks room_from = output_level_.room_from(flits);
    awaits_room_ = room_from == FifoLevel::not_known;
    if (room_from > now() && !awaits_room_) {
      wake_at(room_from);
    }
    return room_from <= now();
  }

  bool has_room_at(std::uint64_t flits, Ticks time) const override {
    return output_level_.room_from(flits) <= time;
  }

  void send(const Payload& payload, Ticks time) override {
    time = std::max(time, now());
    awaits_room_ = false;
    output_level_.add(payload->size.flits, time);
    sc_core::sc_time delay = delay_until(time);
    begin_request(*out.operator->(), payload.transaction(), delay);
  }

  bool has_input() override {
    if (!input_.empty() && input_.front().time > now()) {
      announce_input(input_.front().time);
      return false;
    }
    return !input_.empty();
  }

  Arrival take() override { return take_at(now()); }

  Arrival take_ahead(Ticks time) override {
    tile_time_ = time;
    set_direct(input_.empty());
    return input_.empty() ? Arrival{} : take_at(when_tile_turns_to(input_.front().time));
  }

  std::uint64_t dropped_packets() const override { return dropped_; }

  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction,
                                     tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) override {
    const Message& message = message_of(transaction);
    const Ticks arrival = now() + delay.value();
    const Ticks admitted = try_admit(message, arrival);
    transaction.set_response_status(tlm::TLM_OK_RESPONSE);
    if (admitted == FifoLevel::not_known) {
      return turn_away({Payload(transaction), arrival});
    }
    if (admitted > arrival) {
      delay = delay_until(admitted);
    }
    if (is_direct()) {
      input_level_.remove(message.size.flits, when_tile_turns_to(admitted));
      tile_time_ = settings_.take_directly(transaction, admitted);
    } else {
      input_.push({Payload(transaction), admitted});
      announce_input(admitted);
    }
    return tlm::TLM_COMPLETED;
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& transaction,
                                     tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) override {
    const Ticks left = now() + delay.value();
    output_level_.remove(message_of(transaction).size.flits, left);
    if (settings_.on_departure) {
      settings_.on_departure(message_of(transaction), left);
    }
    if (awaits_room_) {
      wake_at(left);
    }
    return tlm::TLM_COMPLETED;
  }

 private:
  Ticks when_tile_turns_to(Ticks arrival) const {
    return arrival <= tile_time_ ? tile_time_ : settings_.clock.edge_at(arrival);
  }

  /// Returns when the message gets into the input FIFO, or `FifoLevel::not_known`.
  Ticks try_admit(const Message& message, Ticks arrival) {
    const Ticks time = std::max(arrival, input_level_.room_from(message.size.flits));
    if (time != FifoLevel::not_known) {
      input_level_.add(message.size.flits, time);
    }
    return time;
  }

  tlm::tlm_sync_enum turn_away(Arrival arrival) {
    if (!settings_.drops || arrival.payload->kind != Message::Kind::spikes) {
      held_ = std::move(arrival);
      return tlm::TLM_ACCEPTED;
    }
    ++dropped_;
    if (settings_.on_drop) {
      settings_.on_drop(*arrival.payload);
    }
    return tlm::TLM_COMPLETED;
  }

  Arrival take_at(Ticks time) {
    Arrival arrival = input_.pop();
    input_level_.remove(arrival.payload->size.flits, time);
    if (input_.size() > 1) {
      __builtin_prefetch(input_.front().payload->spikes.data());
      input_[1].payload.prefetch();
    }
    const Ticks admitted =
        held_.payload ? try_admit(*held_.payload, held_.time) : FifoLevel::not_known;
    if (admitted != FifoLevel::not_known) {
      tlm::tlm_generic_payload& transaction = held_.payload.transaction();
      input_.push({std::move(held_.payload), admitted});
      // Another receiver of a multicast may have been sent it since.
      transaction.set_response_status(tlm::TLM_OK_RESPONSE);
      tlm::tlm_phase phase = tlm::BEGIN_RESP;
      sc_core::sc_time delay = delay_until(admitted);
      in->nb_transport_bw(transaction, phase, delay);
    }
    return arrival;
  }

  void announce_input(Ticks time) {
    settings_.input_event != nullptr ? settings_.input_event->notify(delay_until(time))
                                     : wake_at(time);
  }
  void wake_at(Ticks time) const { wake_event_.notify(delay_until(std::max(time, tile_time_))); }
  void wake_tile() { wake_(); }

  Ticks tile_time_ = 0;
  FifoLevel input_level_;
  FifoLevel output_level_;
  Fifo<Arrival> input_;
  Arrival held_;  ///< In the mesh, for want of room.
  // Asking for room in vain also asks to be woken when there is some.
  mutable bool awaits_room_ = false;
  PortSettings settings_;
  std::function<void()> wake_;
  std::uint64_t dropped_ = 0;
  mutable sc_core::sc_event wake_event_;
};

}  // namespace

std::unique_ptr<Port> make_port(Timing timing, const PortSettings& settings,
                                std::function<void()> wake) {
  const char* name = sc_core::sc_gen_unique_name("port");
  if (timing == Timing::cycle) {
    return std::make_unique<CyclePort>(name, settings, std::move(wake));
  }
  return std::make_unique<FastPort>(name, settings, std::move(wake));
}

}  // namespace spikeloom
