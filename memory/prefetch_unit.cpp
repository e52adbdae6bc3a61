#include "memory/prefetch_unit.hpp"

namespace spikeloom {

PrefetchUnit::PrefetchUnit(const sc_core::sc_module_name& name, SharedMemory& memory, TileId core,
                           Ledger& ledger, std::function<void(Ticks)> on_done)
    : sc_module(name),
      socket_("socket"),
      prefetches_(memory.settings().prefetch),
      latency_(memory.latency()),
      bit_(ledger.list({memory.component(), "bit moved", memory.settings().energy_per_bit})),
      on_done_(std::move(on_done)),
      transfer_(new TransferExtension) {
  transfer_->core = core;
  transaction_.set_command(tlm::TLM_IGNORE_COMMAND);
  transaction_.set_extension(transfer_);
  transaction_.set_data_ptr(reinterpret_cast<unsigned char*>(&transfer_->bits));
  transaction_.set_data_length(sizeof transfer_->bits);
  transaction_.set_streaming_width(sizeof transfer_->bits);
  socket_.register_nb_transport_bw(this, &PrefetchUnit::respond);
  memory.connect(socket_);
  SC_METHOD(finish);
  sensitive << answered_;
  dont_initialize();
}

void PrefetchUnit::fetch(const Need& need) {
  const Ticks first_bit = std::max(need.start, (prefetches_ ? need.queued : need.start) + latency_);
  // Only the first latency comes before the transfer. Other cores may use the memory in the rest.
  stall_ = first_bit - need.start + (prefetches_ ? 0 : (need.requests - 1) * latency_);
  unhindered_end_ = first_bit + need.compute;

  transfer_->bits = need.bits;
  transfer_->requests = need.requests;
  sc_core::sc_time delay = delay_until(first_bit);
  begin_request(*socket_.operator->(), transaction_, delay);
}

tlm::tlm_sync_enum PrefetchUnit::respond(tlm::tlm_generic_payload& /*transaction*/,
                                         tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) {
  const Ticks last_bit = now() + delay.value();
  stall_ += std::max(last_bit, unhindered_end_) - unhindered_end_;
  answered_.notify(sc_core::SC_ZERO_TIME);
  return tlm::TLM_COMPLETED;
}

void PrefetchUnit::finish() {
  on_done_(stall_);
}

}  // namespace spikeloom
