#pragma once

#include <cstdint>

#include "base/cost.hpp"
#include "base/input_files.hpp"
#include "cores/rtl/design.hpp"

namespace spikeloom::rtl {

struct Settings {
  std::int64_t lanes = 0;
  bool check = true;
  double back_pressure = 0;
  std::int64_t timeout_cycles = 0;
  FileName waveforms;
  FileName vectors;
  Cost cycle_energy;
  Cost leakage;
  Cost area;
  /// Where the core was described.
  Location where;
  Cost max_clock;
  // Only for a core with an adapter.
  Cost synapse_energy;
  Cost update_energy;
  Cost spike_energy;
};

}  // namespace spikeloom::rtl
