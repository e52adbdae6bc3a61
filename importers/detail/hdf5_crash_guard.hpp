#pragma once

#include <array>
#include <csignal>
#include <ctime>
#include <string>

namespace spikeloom::hdf5 {

/// The library trusts what a file says, and some damaged files crash it. Nothing can go on after
/// that, so while this lives, a crash ends the process as bad input does: with a message that
/// names the file, and status 2.
class CrashGuard {
 public:
  explicit CrashGuard(const std::string& file);
  CrashGuard(const CrashGuard&) = delete;
  CrashGuard& operator=(const CrashGuard&) = delete;
  ~CrashGuard();

 private:
  static constexpr std::array signals{SIGSEGV, SIGBUS, SIGFPE, SIGABRT, SIGVTALRM};

  std::string message_;
  std::array<struct sigaction, signals.size()> earlier_{};
};

/// Other damage sends the library round a loop for ever. Within a `CrashGuard`, it counts as a
/// crash if this lives for more than so many seconds of its thread's processor time.
class HangGuard {
 public:
  explicit HangGuard(std::time_t seconds);
  HangGuard(const HangGuard&) = delete;
  HangGuard& operator=(const HangGuard&) = delete;
  ~HangGuard();

 private:
  timer_t timer_{};
  bool has_timer_ = false;
};

}  // namespace spikeloom::hdf5
