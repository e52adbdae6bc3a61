// Nothing else acts on a device during an exchange. So one that does not need the kernel plays it
// all at once, and the bench then waits for the kernel to catch up.

#include "cores/rtl/detail/bench.hpp"

#include <filesystem>
#include <stdexcept>
#include <utility>

#include "base/host_limits.hpp"
#include "noc/kernel.hpp"

namespace spikeloom::rtl {
namespace {

constexpr const char* stopped_itself =
    "stopped the simulation with an assertion, $finish, $stop, $error or $fatal";

}  // namespace

Bench::Bench(const sc_core::sc_module_name& name, const std::function<WiredDevice()>& make_device,
             const Settings& settings, Clock clock, RandomStream random,
             std::function<void(const Outcome&)> on_outcome)
    : sc_module(name),
      settings_(settings),
      clock_(clock),
      on_outcome_(std::move(on_outcome)),
      wired_(make_device()),
      device_(wired_.device.get()),
      sequencer_({device_->ports(), wired_.top, wired_.pinout_source}, wired_.pinout, random,
                 settings.timeout_cycles) {
  // It has to see its pins at rest, or an asynchronous reset would have no edge.
  evaluate();
  SC_METHOD(wake);
  sensitive << started_;
  dont_initialize();
}

void Bench::exchange(Ticks start, Exchange exchange) {
  waiting_ = std::move(exchange);
  started_.notify(delay_until(start));
}

void Bench::wake() {
  keeping_exceptions([this] {
    if (stage_ == Stage::idle) {
      begin();
    }
    play();
    // Verilator has one flag for $finish, so another device must not run before a failure is told.
    if (stage_ == Stage::over && (edge_time_ <= now() || !sequencer_.outcome().failure.empty())) {
      stage_ = Stage::idle;
      on_outcome_(sequencer_.outcome());
    } else {
      next_trigger(stage_ == Stage::loading ? sc_core::SC_ZERO_TIME : delay_until(edge_time_));
    }
  });
}

void Bench::begin() {
  edge_time_ = now();
  if (loading_) {
    stage_ = Stage::loading;
    sequencer_.start({std::move(*loading_)}, 0);
    loading_.reset();
  } else {
    stage_ = Stage::exchanging;
    sequencer_.start(std::move(waiting_), settings_.back_pressure);
  }
}

void Bench::play() {
  while (stage_ != Stage::over) {
    if (play_edge()) {
      if (device_->needs_kernel()) {
        return;
      }
    } else if (stage_ == Stage::loading) {
      end_loading();
    } else {
      stage_ = Stage::over;
    }
  }
}

void Bench::end_loading() {
  if (std::string& failure = sequencer_.outcome().failure; !failure.empty()) {
    failure += ", while it was being configured";
    stage_ = Stage::over;
    return;
  }
  loading_time_ = edge_time_ - now();
  begin();
}

/// Returns whether another follows, at `edge_time_`.
bool Bench::play_edge() {
  // The kernel gives a device only delta cycles to load in, which a waveform cannot show.
  const bool is_timed = stage_ == Stage::exchanging || !device_->needs_kernel();
  if (is_timed) {
    record_last_edge();
    changed_at_ = waveform_time();
  }
  device_->fetch_outputs();
  const bool rises = std::exchange(rises_next_, false);
  if (rises) {
    sequencer_.rise();
  } else if (device_->has_stopped()) {
    sequencer_.outcome().failure = stopped_itself;
  } else {
    rises_next_ = sequencer_.fall();
  }
  evaluate();
  const bool goes_on = rises || rises_next_;
  if (goes_on && is_timed) {
    const Ticks high = clock_.period / 2;
    edge_time_ += rises ? high : clock_.period - high;
    if (edge_time_ > end_of_time) {
      report_end_of_time();
    }
  }
  return goes_on;
}

void Bench::evaluate() {
  try {
    device_->evaluate();
  } catch (const std::runtime_error& error) {
    throw InputError(settings_.where, wired_.top + " cannot be simulated: " + error.what(),
                     "Look for a loop of logic without a register, by verilator --lint-only.");
  }
}

std::string Bench::finish() {
  device_->finish();
  return device_->has_stopped() ? stopped_itself : "";
}

void Bench::record_waveform(const std::string& path) {
  std::filesystem::create_directories(std::filesystem::path(path).parent_path());
  waveform_.emplace(path);
}

/// A device may have settled only by the next edge, so each edge is recorded then.
void Bench::record_last_edge() {
  if (!waveform_ || !changed_at_ || *changed_at_ == waveform_time()) {
    return;
  }
  if (!std::exchange(is_dumping_, true)) {
    device_->open_waveform(waveform_->path());
  }
  device_->dump(*changed_at_);
  changed_at_.reset();
}

void Bench::publish_waveform() {
  if (waveform_ && is_dumping_) {
    if (changed_at_) {
      device_->dump(*changed_at_);
    }
    device_->close_waveform();
    // The FST writer does not say when the disk is full.
    require_disk(4096, waveform_->path(), settings_.waveforms.named_at,
                 "Make room for the waveform, or record a shorter run.");
    waveform_->publish();
  }
  waveform_.reset();
}

}  // namespace spikeloom::rtl
