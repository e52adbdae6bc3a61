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
#include "noc/transport.hpp"

namespace spikeloom::rtl {

class Bench;

/// Drives the pins of a block with the tile interface. It ticks the clock only during an exchange.
class Transactor : public sc_core::sc_module {
 public:
  SPIKELOOM_HAS_PROCESS(Transactor);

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
  ~Transactor() override;

  /// The block is reset and given these before the first exchange, in no simulated time.
  void configure(std::vector<ConfigurationWrite> writes);
  /// From `start`, it sends `flits` and clocks the block until that is idle. The block may answer
  /// with up to `most` flits.
  void exchange(Ticks start, std::vector<Flit> flits, std::size_t most);

  /// Runs the block's `final` blocks, and returns what it did wrong there, if anything.
  std::string finish();

  void record_waveform(const std::string& path);
  /// Does nothing if there is none, or it is out already.
  void publish_waveform();

 private:
  std::unique_ptr<Bench> bench_;
};

}  // namespace spikeloom::rtl
