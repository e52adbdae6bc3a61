// The memory-mapped parts of a SENECA core. firmware/seneca.h has their registers.

#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <tlm>
#include <vector>

#include "firmware/seneca.h"
#include "network/engine/slice.hpp"
#include "noc/transport.hpp"

namespace spikeloom::seneca {

/// A TLM target of 32-bit registers.
class Peripheral : public sc_core::sc_module, public tlm::tlm_fw_transport_if<> {
 public:
  /// A load that must wait leaves the response incomplete.
  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) final;
  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) final;
  bool get_direct_mem_ptr(tlm::tlm_generic_payload& /*transaction*/, tlm::tlm_dmi& /*dmi*/) final {
    return false;
  }
  unsigned transport_dbg(tlm::tlm_generic_payload& /*transaction*/) final { return 0; }

  /// Binds the processor's socket. A subclass may put something of its own in between.
  virtual void connect(tlm::tlm_initiator_socket<>& initiator) { initiator.bind(socket); }

  tlm::tlm_target_socket<> socket;

 protected:
  using Status = tlm::tlm_response_status;
  static constexpr Status ok = tlm::TLM_OK_RESPONSE;
  static constexpr Status no_such_register = tlm::TLM_ADDRESS_ERROR_RESPONSE;

  explicit Peripheral(const sc_core::sc_module_name& name);

  virtual Status read(std::uint64_t /*offset*/, std::uint32_t& /*word*/) {
    return no_such_register;
  }
  virtual Status write(std::uint64_t /*offset*/, std::uint32_t /*word*/) {
    return no_such_register;
  }
};

class ConfigurationMemory : public Peripheral {
 public:
  ConfigurationMemory() : Peripheral("configuration") {}

  void describe(std::size_t layers, std::span<const SenecaProjection> projections);

 private:
  Status read(std::uint64_t offset, std::uint32_t& word) override;

  std::vector<std::uint32_t> words_;
};

class InputFifo : public Peripheral {
 public:
  InputFifo() : Peripheral("input_fifo") {}

  void push(std::uint32_t entry, const Spike& spike);

 private:
  Status read(std::uint64_t offset, std::uint32_t& word) override;

  std::optional<std::uint32_t> entry_;
  Spike spike_;
};

class EventGenerator : public Peripheral {
 public:
  EventGenerator() : Peripheral("event_generator") {}

  /// Both must last until the spikes have been read.
  void capture(const NeuronSet& neurons, std::span<const Spike> spikes);

 private:
  Status read(std::uint64_t offset, std::uint32_t& word) override;

  const NeuronSet* neurons_ = nullptr;
  std::span<const Spike> spikes_;
  std::int32_t value_ = 0;
};

class OutputFifo : public Peripheral {
 public:
  OutputFifo() : Peripheral("output_fifo") {}

  /// It takes the spikes of this slice until it is closed.
  void open(const Slice& slice);
  std::span<const Spike> close();

 private:
  Status write(std::uint64_t offset, std::uint32_t word) override;

  const Slice* slice_ = nullptr;
  std::int32_t value_ = 1;
  std::vector<Spike> spikes_;
};

}  // namespace spikeloom::seneca
