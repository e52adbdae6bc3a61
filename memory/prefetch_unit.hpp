#pragma once

#include <tlm_utils/simple_initiator_socket.h>

#include <functional>

#include "base/arithmetic.hpp"
#include "base/ledger.hpp"
#include "memory/shared_memory.hpp"

namespace spikeloom {

/// A core's way to shared memory. It asks for a packet's data as soon as the packet is queued, so
/// that the latency passes while the core is busy with earlier ones, and it streams the data while
/// the core computes. It tells the core how long it stalls all the same.
class PrefetchUnit : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(PrefetchUnit);

  /// One piece of a core's work.
  struct Need {
    std::uint64_t bits = 0;
    std::uint64_t requests = 1;  ///< Without prefetching, each waits for the latency in turn.
    Ticks queued = 0;            ///< When the work was first known.
    Ticks start = 0;             ///< When the core turns to it. Not before the kernel's time.
    Ticks compute = 0;

    /// Adds one contiguous read: a request for each of its pages, or one if `page_bits` is 0.
    /// Returns the bits that it moves.
    std::uint64_t add_read(std::uint64_t wanted_bits, std::uint64_t page_bits) {
      const std::uint64_t pages = page_bits > 0 ? divide_up(wanted_bits, page_bits) : 1;
      const std::uint64_t moved = page_bits > 0 ? pages * page_bits : wanted_bits;
      bits += moved;
      requests += pages;
      return moved;
    }
  };

  PrefetchUnit(const sc_core::sc_module_name& name, SharedMemory& memory, TileId core,
               Ledger& ledger, std::function<void(Ticks stall)> on_done);

  void charge(Meter& meter, std::uint64_t bits) const { meter.count(bit_, bits); }
  /// Only one need may be open at a time.
  void fetch(const Need& need);

 private:
  tlm::tlm_sync_enum respond(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                             sc_core::sc_time& delay);
  void finish();

  tlm_utils::simple_initiator_socket<PrefetchUnit> socket_;
  bool prefetches_;
  Ticks latency_;
  ChargeId bit_;
  std::function<void(Ticks)> on_done_;
  KeptTransaction transaction_;
  TransferExtension* transfer_;  ///< The transaction owns it.
  Ticks unhindered_end_ = 0;
  Ticks stall_ = 0;
  sc_core::sc_event answered_;
};

}  // namespace spikeloom
