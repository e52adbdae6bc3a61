#pragma once

#include <gtest/gtest.h>

#include <deque>
#include <functional>

#include "noc/kernel.hpp"
#include "noc/terminal.hpp"

namespace spikeloom::test {

/// Sits between an initiator, on `in`, and a target, on `out`, and checks the rules of TLM-2.0's
/// base protocol on what passes.
class ProtocolMonitor : public sc_core::sc_module, public Terminal {
 public:
  explicit ProtocolMonitor(const sc_core::sc_module_name& name) : sc_module(name) {}

  void b_transport(tlm::tlm_generic_payload& transaction, sc_core::sc_time& delay) override {
    const sc_core::sc_process_handle caller = sc_core::sc_get_current_process_handle();
    EXPECT_FALSE(sc_core::sc_is_running() && caller.valid() &&
                 caller.proc_kind() == sc_core::SC_METHOD_PROC_)
        << "a method process called b_transport";
    const Request request = check_request(transaction, delay);
    out->b_transport(transaction, delay);
    check_response(request, delay);
  }

  tlm::tlm_sync_enum nb_transport_fw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    EXPECT_EQ(phase, tlm::BEGIN_REQ);
    EXPECT_FALSE(is_request_open_) << "a request began before the last had ended";
    EXPECT_TRUE(transaction.has_mm() && transaction.get_ref_count() > 0);
    const Request request = check_request(transaction, delay);
    const tlm::tlm_sync_enum status =
        forward([&] { return out->nb_transport_fw(transaction, phase, delay); });
    EXPECT_EQ(phase, status == tlm::TLM_UPDATED ? tlm::END_REQ : tlm::BEGIN_REQ);
    is_request_open_ = status == tlm::TLM_ACCEPTED;
    status == tlm::TLM_COMPLETED ? check_response(request, delay) : unanswered_.push_back(request);
    return status;
  }

  tlm::tlm_sync_enum nb_transport_bw(tlm::tlm_generic_payload& transaction, tlm::tlm_phase& phase,
                                     sc_core::sc_time& delay) override {
    EXPECT_EQ(phase, tlm::BEGIN_RESP);
    EXPECT_EQ(unanswered_.at(0).transaction, &transaction);
    check_response(unanswered_.front(), delay);
    unanswered_.pop_front();
    is_request_open_ = is_request_open_ && !unanswered_.empty();
    const tlm::tlm_sync_enum status =
        forward([&] { return in->nb_transport_bw(transaction, phase, delay); });
    EXPECT_EQ(status, tlm::TLM_COMPLETED);
    return status;
  }

  std::size_t answered() const { return answered_; }

  /// Whether a target may leave a command undone, for its initiator to try again.
  bool allows_retries = false;
  /// Whether each request must come at or after the end of the one before, as at `cycle`.
  bool is_approximately_timed = false;

 private:
  struct Request {
    const tlm::tlm_generic_payload* transaction;
    Ticks time;
    tlm::tlm_command command;
    unsigned length;
  };

  Request check_request(const tlm::tlm_generic_payload& transaction,
                        const sc_core::sc_time& delay) const {
    EXPECT_EQ(transaction.get_response_status(), tlm::TLM_INCOMPLETE_RESPONSE);
    EXPECT_FALSE(transaction.is_dmi_allowed());
    EXPECT_NE(transaction.get_data_ptr(), nullptr);
    EXPECT_GT(transaction.get_data_length(), 0U);
    EXPECT_GT(transaction.get_streaming_width(), 0U);
    const Ticks time = now() + delay.value();
    EXPECT_LT(time, end_of_time) << "its delay is negative";
    EXPECT_GE(time, is_approximately_timed ? free_from_ : now());
    return {&transaction, time, transaction.get_command(), transaction.get_data_length()};
  }

  void check_response(const Request& request, const sc_core::sc_time& delay) {
    const tlm::tlm_generic_payload& transaction = *request.transaction;
    EXPECT_TRUE(allows_retries ||
                transaction.get_response_status() != tlm::TLM_INCOMPLETE_RESPONSE);
    EXPECT_EQ(transaction.get_command(), request.command);
    EXPECT_EQ(transaction.get_data_length(), request.length);
    EXPECT_GE(now() + delay.value(), request.time) << "a response came before its request";
    if (unanswered_.empty() || is_request_open_) {
      free_from_ = now() + delay.value();
    }
    ++answered_;
  }

  tlm::tlm_sync_enum forward(const std::function<tlm::tlm_sync_enum()>& call) {
    EXPECT_FALSE(std::exchange(is_in_a_call_, true)) << "one path was called from within the other";
    const tlm::tlm_sync_enum status = call();
    is_in_a_call_ = false;
    return status;
  }

  bool is_request_open_ = false;
  bool is_in_a_call_ = false;
  std::deque<Request> unanswered_;
  Ticks free_from_ = 0;
  std::size_t answered_ = 0;
};

}  // namespace spikeloom::test
