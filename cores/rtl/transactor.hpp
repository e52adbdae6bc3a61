#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/clock.hpp"
#include "base/random.hpp"
#include "base/temporary_file.hpp"
#include "cores/rtl/design.hpp"
#include "cores/rtl/settings.hpp"

namespace spikeloom::rtl {

/// Drives a block's pins. It ticks the clock only during an exchange.
class Transactor : public sc_core::sc_module {
 public:
  SC_HAS_PROCESS(Transactor);

  /// What came of an exchange.
  struct Reply {
    std::vector<Flit> flits;
    Cycles busy_cycles = 0;
    Cycles cycles = 0;
    /// What the block did wrong, as in "stopped itself". Empty if nothing.
    std::string failure;
  };

  Transactor(const sc_core::sc_module_name& name, const Design& design, const Settings& settings,
             Clock clock, RandomStream random, std::function<void(const Reply&)> on_reply);

  /// The block is reset and given these before the first exchange, in no simulated time.
  void configure(std::vector<ConfigurationWrite> writes) { writes_ = std::move(writes); }
  /// From `start`, it sends `flits` and clocks the block until that is idle. The block may answer
  /// with up to `most` flits.
  void exchange(Ticks start, std::vector<Flit> flits, std::size_t most);

  /// Runs the block's `final` blocks, and returns what it did wrong there, if anything.
  std::string finish();

  void record_waveform(const std::string& path);
  /// Does nothing if there is none, or it is out already.
  void publish_waveform();

 private:
  void tick();
  bool load_next();
  void rise();
  bool fall();
  std::string failure() const;
  void record_last_edge();

  const Settings& settings_;
  Clock clock_;
  RandomStream random_;
  std::function<void(const Reply&)> on_reply_;
  Pins pins_;
  std::unique_ptr<Block> block_;
  sc_core::sc_event started_;

  std::vector<ConfigurationWrite> writes_;
  std::size_t loading_cycles_ = 0;
  bool is_loaded_ = false;

  std::vector<Flit> to_send_;
  std::size_t sent_ = 0;
  std::size_t most_replies_ = 0;
  bool is_offering_ = false;
  bool rises_next_ = false;
  Cycles quiet_cycles_ = 0;
  Reply reply_;

  std::optional<TemporaryFile> waveform_;
  bool is_dumping_ = false;
  /// When the pins last changed, unless that is in the waveform already.
  std::optional<Ticks> changed_at_;
};

}  // namespace spikeloom::rtl
