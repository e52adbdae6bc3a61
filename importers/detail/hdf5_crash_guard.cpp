#include "importers/detail/hdf5_crash_guard.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <atomic>
#include <cstring>

#include "importers/detail/hdf5_library.hpp"

namespace spikeloom::hdf5 {
namespace {

std::atomic<const char*> crash_message = "";

void report_crash(int /*signal*/) {
  const char* message = crash_message;
  [[maybe_unused]] const ssize_t written = write(STDERR_FILENO, message, std::strlen(message));
  _exit(2);
}

}  // namespace

CrashGuard::CrashGuard(const std::string& file)
    : message_(
          fmt::format("error: {}\n",
                      Unreadable{"it crashed or hung the HDF5 library, so it is probably damaged"}
                          .in(file)
                          .what())) {
  crash_message = message_.c_str();
  struct sigaction action{};
  action.sa_handler = report_crash;
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals[i], &action, &earlier_[i]);
  }
}

CrashGuard::~CrashGuard() {
  for (std::size_t i = 0; i < signals.size(); ++i) {
    sigaction(signals[i], &earlier_[i], nullptr);
  }
  crash_message = "";
}

HangGuard::HangGuard(std::time_t seconds) {
  sigevent expiry{};
  expiry.sigev_notify = SIGEV_SIGNAL;
  expiry.sigev_signo = SIGVTALRM;
  has_timer_ = timer_create(CLOCK_THREAD_CPUTIME_ID, &expiry, &timer_) == 0;
  if (has_timer_) {
    const itimerspec once{.it_interval = {}, .it_value = {.tv_sec = seconds, .tv_nsec = 0}};
    timer_settime(timer_, 0, &once, nullptr);
  }
}

HangGuard::~HangGuard() {
  if (has_timer_) {
    timer_delete(timer_);
  }
}

}  // namespace spikeloom::hdf5
