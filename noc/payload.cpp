#include "noc/payload.hpp"
#include "base/detail/prefetch.hpp"

namespace spikeloom {
namespace {

/// A long list gives its memory back, or every pooled message would in time hold the largest
/// burst's.
template <typename Item>
void empty_for_reuse(std::vector<Item>& list) {
  constexpr std::size_t most_kept = 256;
  list.clear();
  if (list.capacity() > most_kept) [[unlikely]] {
    list.shrink_to_fit();
  }
}

}  // namespace

PayloadPool::Pooled::Pooled(PayloadPool& pool) : tlm_generic_payload(&pool) {
  // The command is "ignore" because everything is in the extension.
  set_command(tlm::TLM_IGNORE_COMMAND);
  set_extension(&extension);
  set_data_ptr(reinterpret_cast<unsigned char*>(&extension.message));
  set_data_length(sizeof(Message));
  set_streaming_width(sizeof(Message));
}

Payload PayloadPool::take() {
  if (unused_.empty()) {
    unused_.push_back(&all_.emplace_back(*this));
  }
  Pooled& pooled = *unused_.back();
  unused_.pop_back();
  if (!unused_.empty()) {
    prefetch(*unused_.back());
  }
  pooled.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  return Payload(pooled);
}

void PayloadPool::free(tlm::tlm_generic_payload* transaction) {
  // Copying this is quicker than the string instruction that would clear so many bytes.
  static constexpr MessageHeader blank;
  auto* pooled = static_cast<Pooled*>(transaction);
  Message& message = pooled->extension.message;
  static_cast<MessageHeader&>(message) = blank;
  empty_for_reuse(message.spikes);
  empty_for_reuse(message.words);
  empty_for_reuse(message.destinations);
  message.path = {};
  unused_.push_back(pooled);
}

}  // namespace spikeloom
