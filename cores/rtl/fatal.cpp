#include <fmt/core.h>

#include <exception>
#include <stdexcept>

/// Takes the place of Verilator's own, which aborts, as when a disk is full or logic never settles.
void vl_fatal(const char* file, int line, const char* /*module*/, const char* message) {
  // A waveform that cannot be written fails once more while it is destroyed.
  if (std::uncaught_exceptions() == 0) {
    throw std::runtime_error(line > 0 ? fmt::format("{}:{}: {}", file, line, message) : message);
  }
}
