#pragma once

#include <tlm_utils/multi_passthrough_target_socket.h>

#include "memory/shared_memory_settings.hpp"
#include "noc/request_queue.hpp"

namespace spikeloom {

/// The TLM extension that says how much a transaction moves. The data stays in the cores' slices,
/// so only its time is modelled.
struct TransferExtension : tlm::tlm_extension<TransferExtension> {
  TileId core;
  std::uint64_t bits = 0;
  std::uint64_t requests = 0;

  tlm::tlm_extension_base* clone() const override { return new TransferExtension(*this); }
  void copy_from(const tlm::tlm_extension_base& other) override {
    *this = static_cast<const TransferExtension&>(other);
  }
};

/// A memory beside the mesh, with one arbiter for all its cores. BEGIN_REQ says when a transfer
/// could start, and BEGIN_RESP when its last bit has moved.
class SharedMemory : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(SharedMemory);

  SharedMemory(const sc_core::sc_module_name& name, const SharedMemorySettings& settings,
               Clock clock);

  const SharedMemorySettings& settings() const { return settings_; }
  /// What its energy is charged as.
  virtual std::string component() const { return "shared_memory"; }
  /// The least that one request moves, or 0 if it has no pages.
  virtual std::uint64_t page_bits() const { return 0; }
  Ticks latency() const { return settings_.latency_cycles * clock_.period; }
  Ticks busy_time() const { return busy_cycles_ * clock_.period; }

  /// Binds a core's socket. A subclass may put something of its own in between.
  virtual void connect(tlm::tlm_initiator_socket<>& initiator) { initiator.bind(socket); }

  tlm_utils::multi_passthrough_target_socket_optional<SharedMemory> socket;

 protected:
  virtual Cycles cycles_for(const TransferExtension& transfer) const;

 private:
  struct Transfer {
    int initiator;
    tlm::tlm_generic_payload* transaction;
  };

  tlm::tlm_sync_enum accept(int initiator, tlm::tlm_generic_payload& transaction,
                            tlm::tlm_phase& phase, sc_core::sc_time& delay);
  void serve_due_transfers();

  const SharedMemorySettings& settings_;
  Clock clock_;
  RequestQueue<Transfer> requests_;
  Cycles free_from_ = 0;
  Cycles busy_cycles_ = 0;
};

}  // namespace spikeloom
