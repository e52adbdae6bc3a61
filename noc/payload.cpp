#include "noc/payload.hpp"
#include "base/detail/prefetch.hpp"

namespace spikeloom {

Payload PayloadPool::take() {
  if (unused_.empty()) {
    all_.push_back(std::make_unique<tlm::tlm_generic_payload>(this));
    // The command is "ignore" because everything is in the extension, which the transaction owns.
    all_.back()->set_command(tlm::TLM_IGNORE_COMMAND);
    auto* extension = new MessageExtension;
    all_.back()->set_extension(extension);
    all_.back()->set_data_ptr(reinterpret_cast<unsigned char*>(&extension->message));
    all_.back()->set_data_length(sizeof(Message));
    unused_.push_back(all_.back().get());
  }
  Payload payload(*unused_.back());
  unused_.pop_back();
  if (unused_.size() > 1) {
    prefetch(*unused_[unused_.size() - 2]);
    prefetch(message_of(*unused_.back()));
  }
  payload.transaction().set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
  return payload;
}

void PayloadPool::free(tlm::tlm_generic_payload* transaction) {
  // Otherwise every pooled message would in time hold room for the largest burst.
  constexpr std::size_t most_kept = 256;
  Message& message = message_of(*transaction);
  static_cast<MessageHeader&>(message) = {};
  message.words.clear();
  message.destinations.clear();
  std::vector<Spike>& spikes = message.spikes;
  spikes.clear();
  if (spikes.capacity() > most_kept) {
    spikes.shrink_to_fit();
  }
  unused_.push_back(transaction);
}

}  // namespace spikeloom
