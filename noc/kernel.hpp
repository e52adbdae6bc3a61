#pragma once

#include <systemc>
#include <type_traits>

#include "base/clock.hpp"
#include "noc/transport.hpp"

namespace spikeloom {

/// How ticks relate to seconds.
class TimeBase {
 public:
  explicit TimeBase(double ticks_per_second) : ticks_per_second_(ticks_per_second) {}

  Clock clock(double hz) const;
  double ticks_per_second() const { return ticks_per_second_; }
  double seconds(Ticks ticks) const { return static_cast<double>(ticks) / ticks_per_second_; }

 private:
  double ticks_per_second_;
};

/// A SystemC kernel of its own for one simulation. Declare it before the modules, so that it
/// outlives them. A process has only one at a time.
///
/// The standard allows one simulation in a process. Swapping the kernel's global context is outside
/// the standard, and happens only here.
class Kernel : public TimeBase {
 public:
  /// Picks a time resolution at which clocks up to `fastest_hz` are exact to five digits.
  explicit Kernel(double fastest_hz);
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  ~Kernel();

  /// Runs until nothing is left to happen.
  static void run();
  /// Runs what happens before `end`.
  static void run_until(Ticks end);
  /// When the next thing will happen, or `end_of_time`.
  static Ticks next_activity();
  /// Before this time no other process will run, so that the present one may work ahead until
  /// then. It is the present if the kernel was started from outside, which may step in at any time.
  static Ticks quiet_until();
  /// SystemC keeps only the text of what a process throws. Call this in a handler that rethrows,
  /// and `run` throws the exception itself.
  static void keep_exception();

 private:
  sc_core::sc_simcontext* outer_;
  sc_core::sc_simcontext* outer_default_;
  sc_core::sc_simcontext* context_;
};

/// For work within a process. SystemC would keep only the text of what it throws.
auto keeping_exceptions(const auto& work) {
  try {
    return work();
  } catch (...) {
    Kernel::keep_exception();
    throw;
  }
}

inline Ticks now() {
  return sc_core::sc_get_curr_simcontext()->time_stamp().value();
}

/// The annotation that stands for a time which is not in the past.
inline sc_core::sc_time delay_until(Ticks time) {
  // sc_time::from_value is a call into the library, and each packet needs several.
  sc_core::sc_time delay;
  static_assert(std::is_standard_layout_v<sc_core::sc_time> && sizeof delay == sizeof(Ticks));
  *reinterpret_cast<sc_core::sc_time::value_type*>(&delay) = time - now();
  return delay;
}

}  // namespace spikeloom
