#pragma once

#include <cstdint>

#include "base/error.hpp"

namespace spikeloom {

/// When a core evaluates its event-driven neurons.
struct EvaluationSettings {
  enum class Trigger : std::uint8_t {
    step,       ///< Once a step's input is complete.
    timer,      ///< On each tick, those with new input.
    timer_all,  ///< On each tick, all of them.
    packet,     ///< After each packet, those that it reached.
  };

  Trigger trigger = Trigger::step;
  std::int64_t period_cycles = 1;
  /// Each layer can multiply the spikes of repeated evaluations, until no computer can hold them.
  std::int64_t max_extra_spikes = 0;
  Location where;

  /// Whether neurons may be evaluated on part of a step's input.
  bool is_free_running() const { return trigger != Trigger::step; }
  bool uses_timer() const { return trigger == Trigger::timer || trigger == Trigger::timer_all; }
};

}  // namespace spikeloom
