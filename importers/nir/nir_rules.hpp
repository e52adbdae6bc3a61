#pragma once

#include <cstdint>
#include <optional>

namespace spikeloom::graphs {

enum class Reset : std::uint8_t { value, subtract, none };

/// What NIR's equations in continuous time leave open about a neuron that runs in steps. The
/// defaults are plain forward Euler.
struct StepRules {
  enum class ResetTime : std::uint8_t {
    at_once,
    /// After the next step's decay and input, if the potential was left above the threshold.
    next_step,
    /// At once. A potential that is then still above the threshold has to pass twice that in the
    /// next step.
    both,
  };
  enum class Firing : std::uint8_t { above, at_or_above };
  enum class Decay : std::uint8_t {
    euler,        ///< A state loses dt / tau of itself.
    clamped,      ///< The same, held between 0 and 1.
    exponential,  ///< It loses 1 - exp(-dt / tau).
  };
  /// How much of its input a state gets.
  enum class Gain : std::uint8_t {
    stored,   ///< The file's factor, times the share that the state loses.
    whole,    ///< All of it, after the decay.
    decayed,  ///< All of it, before the decay.
  };
  enum class Start : std::uint8_t { zero, v_reset, v_leak };
  /// What a cycle's closing edge delivers in a sample's first step.
  enum class FirstFeedback : std::uint8_t { nothing, bias };

  ResetTime reset_acts = ResetTime::at_once;
  Firing fires = Firing::above;
  std::int64_t spikes_per_step = 1;
  std::optional<double> floor;
  Decay decay = Decay::euler;
  Gain w_in = Gain::stored;  ///< Into the synaptic current.
  Gain r = Gain::stored;     ///< Into the potential.
  Start starts_at = Start::zero;
  FirstFeedback first_feedback = FirstFeedback::nothing;
  /// Whether a stored gain that only rounding keeps from 1 counts as `whole`.
  bool rounds_gains = false;
};

}  // namespace spikeloom::graphs
