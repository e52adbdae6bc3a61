#pragma once

#include <tlm>

#include "noc/transport.hpp"

namespace spikeloom {

/// A TLM-2.0 socket pair: one end of the two-way connection between a tile and the mesh. A subclass
/// overrides the transport calls of its timing level; any other call is an error.
///
/// Tiles and the mesh run in method processes, which may not call `b_transport`. So at `fast` they
/// send a request that is complete at once, and by default such a request goes to `b_transport`.
class Terminal : public tlm::tlm_fw_transport_if<>, public tlm::tlm_bw_transport_if<> {
 public:
  Terminal();

  /// Joins this terminal's output to the other's input, and the other way round.
  void connect(Terminal& other);

  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;
  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override;

  // Messages are not memory: there is no direct or debug access.
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& /*transaction*/, tlm::tlm_dmi& /*dmi*/) final {
    return false;
  }
  unsigned transport_dbg(tlm::tlm_generic_payload& /*transaction*/) final { return 0; }
  void invalidate_direct_mem_ptr(sc_dt::uint64 /*first*/, sc_dt::uint64 /*last*/) final {}

  tlm::tlm_initiator_socket<> out;
  tlm::tlm_target_socket<> in;
};

}  // namespace spikeloom
