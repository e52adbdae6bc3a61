#include "importers/nir/detail/hdf5_crash_guard.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <atomic>
#include <cstring>

#include "importers/nir/detail/hdf5_library.hpp"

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
    : message_(fmt::format(
          "error: {}\n",
          Unreadable{"it crashed the HDF5 library, so it is probably damaged"}.in(file).what())) {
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

}  // namespace spikeloom::hdf5
