#pragma once

#include <cstdint>
#include <optional>

#include "base/clock.hpp"
#include "base/cost.hpp"

namespace spikeloom {

class Schema;

/// A state that a core enters once it has had nothing to do for a while.
struct SleepState {
  double after_s = 0;
  /// Of its static power.
  double remaining_share = 1;
  Cost wake_time;
  Cost wake_energy;
};

/// What cores do without work.
struct PowerSettings {
  enum class Idle : std::uint8_t { on, clock_gated, power_gated };
  enum class Unused : std::uint8_t { idle, off };

  Idle idle = Idle::on;
  Unused unused = Unused::idle;
  SleepState clock_gating;
  SleepState power_gating;
  std::optional<Cost> floor{};  ///< Of each chip.

  /// Declares the keys below `power`.
  void declare(Schema& schema);

  /// Null if idle cores stay on.
  const SleepState* sleep_state() const;
  /// What is left of a core's static power once it has been idle for long.
  double idle_share() const;
  /// The same for a core that holds nothing.
  double unused_share() const { return unused == Unused::off ? 0 : idle_share(); }
};

/// A `SleepState` as a tile sees it. By default it never sleeps.
struct SleepTimes {
  Ticks after = end_of_time;
  Ticks wake = 0;
};

}  // namespace spikeloom
