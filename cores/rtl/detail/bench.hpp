#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <systemc>

#include "base/temporary_file.hpp"
#include "cores/rtl/detail/sequencer.hpp"
#include "cores/rtl/settings.hpp"
#include "noc/transport.hpp"

namespace spikeloom::rtl {

/// A device, and how it is wired.
struct WiredDevice {
  std::unique_ptr<Device> device;
  Pinout pinout;
  std::string top;
  Location pinout_source;
};

/// Runs a device in simulated time, and records it. The clock ticks only during an exchange.
class Bench : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(Bench);

  /// It makes the device itself, so that a SystemC module becomes its child.
  Bench(const sc_core::sc_module_name& name, const std::function<WiredDevice()>& make_device,
        const Settings& settings, Clock clock, RandomStream random,
        std::function<void(const Outcome&)> on_outcome);

  /// Plays this before the first exchange, in no simulated time. What the core sends is dropped.
  void load(Script script) { loading_ = std::move(script); }
  /// Plays a script from `start`, and hands over the outcome at the time at which it is over.
  void exchange(Ticks start, Exchange exchange);

  /// Runs the `final` blocks, and returns what the device did wrong there, if anything.
  std::string finish();

  void record_waveform(const std::string& path);
  /// Does nothing if there is none, or it is out already.
  void publish_waveform();
  /// The time of the last edge in a waveform, which may start with the loading.
  Ticks waveform_time() const { return edge_time_ + loading_time_; }

 private:
  enum class Stage : std::uint8_t { idle, loading, exchanging, over };

  void wake();
  void begin();
  void play();
  bool play_edge();
  void evaluate();
  void end_loading();
  void record_last_edge();

  const Settings& settings_;
  Clock clock_;
  std::function<void(const Outcome&)> on_outcome_;
  WiredDevice wired_;
  Device* device_;
  Sequencer sequencer_;
  sc_core::sc_event started_;

  std::optional<Script> loading_;
  Exchange waiting_;
  Stage stage_ = Stage::idle;
  bool rises_next_ = false;
  Ticks edge_time_ = 0;
  Ticks loading_time_ = 0;

  std::optional<TemporaryFile> waveform_;
  bool is_dumping_ = false;
  /// When the pins last changed, unless that is in the waveform already.
  std::optional<Ticks> changed_at_;
};

}  // namespace spikeloom::rtl
