// What every TLM-2.0 socket of the chip shares. docs/architecture.md lists the rules.
#pragma once

#include <tlm>

/// Declares that a module has processes. SystemC 2 needs this, and SystemC 3 deprecates its own
/// macro for it.
#define SPIKELOOM_HAS_PROCESS(Module) using SC_CURRENT_USER_MODULE = Module

namespace spikeloom {

/// A transaction that its initiator keeps and uses again. Non-blocking transport demands a memory
/// manager, so it is its own, and frees nothing.
class KeptTransaction : private tlm::tlm_mm_interface, public tlm::tlm_generic_payload {
 public:
  KeptTransaction() {
    set_mm(this);
    acquire();
  }

 private:
  void free(tlm::tlm_generic_payload* /*transaction*/) override {}
};

/// Begins a transaction, with none of what an earlier target has left in it.
inline tlm::tlm_sync_enum begin_request(tlm::tlm_fw_nonblocking_transport_if<>& target,
                                        tlm::tlm_generic_payload& transaction,
                                        sc_core::sc_time& delay) {
  transaction.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  transaction.set_dmi_allowed(false);
  tlm::tlm_phase phase = tlm::BEGIN_REQ;
  return target.nb_transport_fw(transaction, phase, delay);
}

/// The error for an access that a register of plain bytes cannot serve, or else TLM_OK_RESPONSE.
inline tlm::tlm_response_status check_plain_access(const tlm::tlm_generic_payload& transaction) {
  if (transaction.get_byte_enable_ptr() != nullptr) {
    return tlm::TLM_BYTE_ENABLE_ERROR_RESPONSE;
  }
  // Many initiators leave the width at 0 when they do not stream.
  const unsigned width = transaction.get_streaming_width();
  const bool streams = width != 0 && width < transaction.get_data_length();
  return streams ? tlm::TLM_BURST_ERROR_RESPONSE : tlm::TLM_OK_RESPONSE;
}

}  // namespace spikeloom
