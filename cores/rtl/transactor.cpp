// A cycle starts at the clock's falling edge, where the inputs change. Handshakes count at the
// rising edge, half a period later.

#include "cores/rtl/transactor.hpp"

#include <fmt/core.h>
#include <filesystem>
#include <utility>

#include "base/host_limits.hpp"
#include "base/text.hpp"
#include "noc/kernel.hpp"

namespace spikeloom::rtl {
namespace {

constexpr std::size_t reset_cycles = 2;

}  // namespace

Transactor::Transactor(const sc_core::sc_module_name& name, const Design& design,
                       const Settings& settings, Clock clock, RandomStream random,
                       std::function<void(const Reply&)> on_reply)
    : sc_module(name),
      settings_(settings),
      clock_(clock),
      random_(random),
      on_reply_(std::move(on_reply)),
      block_(design.makers.at(settings.lanes)(pins_)) {
  SC_METHOD(tick);
  sensitive << started_;
  dont_initialize();
}

void Transactor::exchange(Ticks start, std::vector<Flit> flits, std::size_t most) {
  to_send_ = std::move(flits);
  sent_ = 0;
  most_replies_ = most;
  started_.notify(delay_until(start));
}

void Transactor::tick() {
  try {
    if (!is_loaded_ && load_next()) {
      next_trigger(sc_core::SC_ZERO_TIME);
      return;
    }
    record_last_edge();
    changed_at_ = now();
    const Ticks high = clock_.period / 2;
    if (std::exchange(rises_next_, false)) {
      rise();
      next_trigger(sc_core::sc_time::from_value(high));
    } else if (fall()) {
      rises_next_ = true;
      next_trigger(sc_core::sc_time::from_value(clock_.period - high));
    } else {
      on_reply_(std::exchange(reply_, {}));
    }
  } catch (...) {
    Kernel::keep_exception();
    throw;
  }
}

/// Half a cycle of reset or configuration. Returns false once there is none left.
bool Transactor::load_next() {
  if (std::exchange(rises_next_, false)) {
    pins_.clk = true;
    return true;
  }
  const std::size_t cycle = loading_cycles_++;
  const bool writes = cycle >= reset_cycles && cycle - reset_cycles < writes_.size();
  pins_.clk = false;
  pins_.rst_n = cycle >= reset_cycles;
  pins_.cfg_write = writes;
  if (writes) {
    pins_.cfg_address = writes_[cycle - reset_cycles].address;
    pins_.cfg_data = writes_[cycle - reset_cycles].data;
  }
  // One more cycle lets the last write settle.
  is_loaded_ = cycle > reset_cycles + writes_.size();
  rises_next_ = !is_loaded_;
  if (is_loaded_) {
    writes_ = {};
  }
  return !is_loaded_;
}

void Transactor::rise() {
  pins_.clk = true;
  ++reply_.cycles;
  ++quiet_cycles_;
  reply_.busy_cycles += pins_.busy.read() ? 1 : 0;
  if (is_offering_ && pins_.in_ready.read()) {
    ++sent_;
    is_offering_ = false;
    quiet_cycles_ = 0;
  }
  if (pins_.out_valid.read() && pins_.out_ready.read()) {
    reply_.flits.push_back(Flit::from_bits(pins_.out_flit.read()));
    quiet_cycles_ = 0;
  }
}

/// Returns whether another cycle starts.
bool Transactor::fall() {
  pins_.clk = false;
  const bool has_more = sent_ < to_send_.size();
  const auto is_held_up = [this] { return random_.chance(settings_.back_pressure); };
  // A flit that has been offered stays until it is taken.
  is_offering_ = is_offering_ || (has_more && !is_held_up());
  pins_.in_valid = is_offering_;
  if (is_offering_) {
    pins_.in_flit = to_send_[sent_].bits();
  }
  pins_.out_ready = !is_held_up();
  reply_.failure = failure();
  return reply_.failure.empty() && (has_more || pins_.busy.read() || pins_.out_valid.read());
}

std::string Transactor::failure() const {
  if (block_->has_stopped()) {
    return "stopped the simulation with an assertion, $finish, $stop, $error or $fatal";
  }
  if (reply_.flits.size() > most_replies_) {
    return fmt::format("sent more than the {} flits that it could have to send", most_replies_);
  }
  if (std::cmp_greater(quiet_cycles_, settings_.timeout_cycles)) {
    const std::string offer = is_offering_
                                  ? fmt::format("it has not taken {:016x}", to_send_[sent_].bits())
                                  : "it has taken all its input";
    return fmt::format(
        "moved no flit for the {} cycles of 'timeout_cycles': {}, with busy {:d} and out_valid "
        "{:d}",
        with_commas(settings_.timeout_cycles), offer, pins_.busy.read(), pins_.out_valid.read());
  }
  return "";
}

std::string Transactor::finish() {
  block_->finish();
  return failure();
}

void Transactor::record_waveform(const std::string& path) {
  std::filesystem::create_directories(std::filesystem::path(path).parent_path());
  waveform_.emplace(path);
}

/// The block has settled only by the next edge, so each edge is recorded then.
void Transactor::record_last_edge() {
  if (!waveform_ || !changed_at_ || *changed_at_ == now()) {
    return;
  }
  if (!std::exchange(is_dumping_, true)) {
    block_->open_waveform(waveform_->path());
  }
  block_->dump(*changed_at_);
  changed_at_.reset();
}

void Transactor::publish_waveform() {
  if (waveform_ && is_dumping_) {
    record_last_edge();
    block_->close_waveform();
    // The FST writer does not say when the disk is full.
    require_disk(4096, waveform_->path(), settings_.waveforms.named_at,
                 "Make room for the waveform, or record a shorter run.");
    waveform_->publish();
  }
  waveform_.reset();
}

}  // namespace spikeloom::rtl
