#include "cores/port.hpp"

#include "noc/kernel.hpp"

namespace spikeloom {

void Port::send(const Payload& payload, Ticks time) {
  sc_core::sc_time delay = delay_until(time);
  out->b_transport(payload.transaction(), delay);
}

Port::Arrival Port::take() {
  Arrival arrival = std::move(input_.front());
  input_.pop_front();
  return arrival;
}

void Port::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) {
  // The mesh delivers in order of arrival, so the tile can work on this now, ahead of the kernel.
  input_.push_back({Payload(transaction), now() + delay.value()});
  wake_();
}

}  // namespace spikeloom
