#pragma once

#include <deque>
#include <memory>
#include <tlm>
#include <utility>
#include <vector>

#include "noc/message.hpp"

namespace spikeloom {

/// The TLM extension that carries a message.
struct MessageExtension : tlm::tlm_extension<MessageExtension> {
  Message message;

  tlm::tlm_extension_base* clone() const override { return new MessageExtension(*this); }
  void copy_from(const tlm::tlm_extension_base& other) override {
    message = static_cast<const MessageExtension&>(other).message;
  }
};

/// A pooled transaction's data pointer leads there too, which is quicker than finding the
/// extension.
inline Message& message_of(const tlm::tlm_generic_payload& transaction) {
  return transaction.get_data_length() == sizeof(Message)
             ? *reinterpret_cast<Message*>(transaction.get_data_ptr())
             : transaction.get_extension<MessageExtension>()->message;
}

/// Shared ownership of a pooled transaction, through TLM's own reference count. All the receivers
/// of a multicast hold the same one.
class Payload {
 public:
  Payload() = default;
  explicit Payload(tlm::tlm_generic_payload& transaction)
      : transaction_(&transaction), message_(&message_of(transaction)) {
    transaction.acquire();
  }
  Payload(const Payload& other) : transaction_(other.transaction_), message_(other.message_) {
    if (transaction_ != nullptr) {
      transaction_->acquire();
    }
  }
  Payload(Payload&& other) noexcept
      : transaction_(std::exchange(other.transaction_, nullptr)), message_(other.message_) {}
  Payload& operator=(Payload other) noexcept {
    std::swap(transaction_, other.transaction_);
    std::swap(message_, other.message_);
    return *this;
  }
  ~Payload() {
    if (transaction_ != nullptr) {
      transaction_->release();
    }
  }

  explicit operator bool() const { return transaction_ != nullptr; }
  tlm::tlm_generic_payload& transaction() const { return *transaction_; }
  Message& operator*() const { return *message_; }
  Message* operator->() const { return message_; }
  /// Asks the host for it, ahead of its use.
  void prefetch() const {
    constexpr std::size_t line = 64;
    const auto* first = reinterpret_cast<const char*>(transaction_);
    for (std::size_t offset = 0; offset < sizeof(*transaction_) + sizeof(Message); offset += line) {
      __builtin_prefetch(first + offset);
    }
  }

 private:
  tlm::tlm_generic_payload* transaction_ = nullptr;
  Message* message_ = nullptr;
};

/// Recycles transactions, so that steady traffic allocates nothing. It must outlive them.
class PayloadPool : public tlm::tlm_mm_interface {
 public:
  /// An empty message.
  Payload take();
  void free(tlm::tlm_generic_payload* transaction) override;

 private:
  /// A transaction with its message beside it in the host's memory.
  struct Pooled : tlm::tlm_generic_payload {
    explicit Pooled(PayloadPool& pool);
    Pooled(const Pooled&) = delete;
    Pooled& operator=(const Pooled&) = delete;
    ~Pooled() override { clear_extension(&extension); }

    MessageExtension extension;
  };

  std::deque<Pooled> all_;
  std::vector<Pooled*> unused_;
};

}  // namespace spikeloom
