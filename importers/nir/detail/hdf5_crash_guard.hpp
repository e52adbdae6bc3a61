#pragma once

#include <array>
#include <csignal>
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
  static constexpr std::array signals{SIGSEGV, SIGBUS, SIGFPE, SIGABRT};

  std::string message_;
  std::array<struct sigaction, signals.size()> earlier_{};
};

}  // namespace spikeloom::hdf5
