#include "noc/kernel.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <stdexcept>

// The SystemC library refers to sc_main even when a program has its own main. This definition is
// weak, so a program that does start in sc_main keeps its own.
extern "C" [[gnu::weak]] int sc_main(int /*argc*/, char** /*argv*/) {
  return EXIT_FAILURE;
}

namespace spikeloom {
namespace {

constexpr double femtoseconds = 1e15;  // SystemC goes no finer.

double resolution_for(double fastest_hz) {
  constexpr double least_ticks_per_cycle = 1e5;
  double ticks_per_second = 1;
  while (ticks_per_second < std::min(least_ticks_per_cycle * fastest_hz, femtoseconds)) {
    ticks_per_second *= 10;
  }
  return ticks_per_second;
}

std::exception_ptr failure;

/// Of the call of `run` or `run_until` that is under way, or else 0.
Ticks end_of_run = 0;

void run_guarded(Ticks end) {
  failure = nullptr;
  end_of_run = end;
  try {
    end == end_of_time ? sc_core::sc_start() : sc_core::sc_start(delay_until(end));
    end_of_run = 0;
  } catch (const sc_core::sc_report& report) {
    end_of_run = 0;
    if (failure) {
      std::rethrow_exception(failure);
    }
    // SystemC keeps only the text of an exception that no tile has caught.
    if (std::string_view(report.get_msg()).find("bad_alloc") != std::string_view::npos) {
      throw std::bad_alloc();
    }
    throw std::runtime_error(report.get_msg());
  }
}

}  // namespace

Kernel::Kernel(double fastest_hz)
    : TimeBase(resolution_for(fastest_hz)),
      outer_(sc_core::sc_curr_simcontext),
      outer_default_(sc_core::sc_default_global_context),
      context_(new sc_core::sc_simcontext) {
  sc_core::sc_curr_simcontext = sc_core::sc_default_global_context = context_;

  // SystemC warns if the resolution is coarser than its default unit, which nothing here uses.
  sc_core::sc_report_handler::set_actions(sc_core::SC_ID_DEFAULT_TIME_UNIT_CHANGED_,
                                          sc_core::SC_DO_NOTHING);
  sc_core::sc_set_time_resolution(femtoseconds / ticks_per_second(), sc_core::SC_FS);
}

Kernel::~Kernel() {
  delete context_;
  sc_core::sc_curr_simcontext = outer_;
  sc_core::sc_default_global_context = outer_default_;
}

Clock TimeBase::clock(double hz) const {
  return {static_cast<Ticks>(std::llround(ticks_per_second_ / hz))};
}

void Kernel::run() {
  run_guarded(end_of_time);
}

void Kernel::run_until(Ticks end) {
  run_guarded(end);
}

Ticks Kernel::next_activity() {
  if (sc_core::sc_get_status() == sc_core::SC_ELABORATION) {
    return 0;
  }
  return sc_core::sc_pending_activity() ? now() + sc_core::sc_time_to_pending_activity().value()
                                        : end_of_time;
}

Ticks Kernel::quiet_until() {
  const Ticks next = now() + sc_core::sc_time_to_pending_activity().value();
  return std::max(std::min(next, end_of_run), now());
}

void Kernel::keep_exception() {
  failure = std::current_exception();
}

}  // namespace spikeloom
