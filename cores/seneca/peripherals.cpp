#include "cores/seneca/peripherals.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <utility>

#include "base/text.hpp"
#include "cores/riscv/hart.hpp"

namespace spikeloom::seneca {

Peripheral::Peripheral(const sc_core::sc_module_name& name) : sc_module(name), socket("socket") {
  socket.bind(*this);
}

void Peripheral::b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& /*delay*/) {
  std::uint32_t word = 0;
  const std::uint64_t offset = transaction.get_address();
  if (transaction.get_data_length() != sizeof word || offset % sizeof word != 0) {
    transaction.set_response_status(tlm::TLM_BURST_ERROR_RESPONSE);
    return;
  }
  transaction.set_response_status(check_plain_access(transaction));
  if (!transaction.is_response_ok() || transaction.get_command() == tlm::TLM_IGNORE_COMMAND) {
    return;
  }
  std::memcpy(&word, transaction.get_data_ptr(), sizeof word);
  transaction.set_response_status(transaction.is_write() ? write(offset, word)
                                                         : read(offset, word));
  std::memcpy(transaction.get_data_ptr(), &word, sizeof word);
}

tlm::tlm_sync_enum Peripheral::nb_transport_fw(tlm::tlm_generic_payload& transaction,
                                               tlm::tlm_phase& /*phase*/, sc_core::sc_time& delay) {
  b_transport(transaction, delay);
  return tlm::TLM_COMPLETED;
}

void ConfigurationMemory::describe(std::size_t layers,
                                   std::span<const SenecaProjection> projections) {
  words_ = {SENECA_INTERFACE_VERSION, static_cast<std::uint32_t>(layers),
            static_cast<std::uint32_t>(projections.size())};
  const std::size_t header = words_.size();
  words_.resize(header + projections.size_bytes() / sizeof(std::uint32_t));
  std::ranges::copy(std::as_bytes(projections),
                    reinterpret_cast<std::byte*>(words_.data() + header));
}

Peripheral::Status ConfigurationMemory::read(std::uint64_t offset, std::uint32_t& word) {
  if (offset / sizeof word >= words_.size()) {
    return no_such_register;
  }
  word = words_[offset / sizeof word];
  return ok;
}

void InputFifo::push(std::uint32_t entry, const Spike& spike) {
  entry_ = entry;
  spike_ = spike;
}

Peripheral::Status InputFifo::read(std::uint64_t offset, std::uint32_t& word) {
  switch (offset) {
    case offsetof(SenecaInputFifo, next):
      word = entry_.value_or(0);
      return std::exchange(entry_, std::nullopt) ? ok : tlm::TLM_INCOMPLETE_RESPONSE;
    case offsetof(SenecaInputFifo, channel):
      word = spike_.at.channel;
      return ok;
    case offsetof(SenecaInputFifo, row):
      word = spike_.at.row;
      return ok;
    case offsetof(SenecaInputFifo, column):
      word = spike_.at.column;
      return ok;
    case offsetof(SenecaInputFifo, value):
      word = spike_.value;
      return ok;
    default:
      return no_such_register;
  }
}

void EventGenerator::capture(const NeuronSet& neurons, std::span<const Spike> spikes) {
  neurons_ = &neurons;
  spikes_ = spikes;
}

Peripheral::Status EventGenerator::read(std::uint64_t offset, std::uint32_t& word) {
  if (offset == offsetof(SenecaEventGenerator, value)) {
    word = value_;
  } else if (offset != offsetof(SenecaEventGenerator, next)) {
    return no_such_register;
  } else if (spikes_.empty()) {
    word = ~std::uint32_t{0};
  } else {
    word = neurons_->find(spikes_.front().at);
    value_ = spikes_.front().value;
    spikes_ = spikes_.subspan(1);
  }
  return ok;
}

void OutputFifo::open(const Slice& slice) {
  slice_ = &slice;
  spikes_.clear();
}

std::span<const Spike> OutputFifo::close() {
  slice_ = nullptr;
  return spikes_;
}

Peripheral::Status OutputFifo::write(std::uint64_t offset, std::uint32_t word) {
  if (offset == offsetof(SenecaOutputFifo, value)) {
    value_ = static_cast<std::int32_t>(word);
    return ok;
  }
  if (offset != offsetof(SenecaOutputFifo, send)) {
    return no_such_register;
  }
  if (slice_ == nullptr) {
    throw riscv::Trap("sends a spike while no slice is being evaluated");
  }
  const Population& layer = slice_->layer().population;
  const std::int64_t neurons = slice_->neurons().size();
  if (std::ssize(spikes_) == neurons) {
    throw riscv::Trap(
        fmt::format("sends more spikes than its {} neurons of {}", neurons, quote(layer.name)));
  }
  if (word >= neurons || std::abs(std::int64_t{value_}) > layer.peak) {
    throw riscv::Trap(fmt::format(
        "sends {} from neuron {}, but its slice of {} has {} neurons, which send up to {}", value_,
        word, quote(layer.name), neurons, layer.peak));
  }
  spikes_.push_back({slice_->neurons().at(word), value_});
  return ok;
}

}  // namespace spikeloom::seneca
