// libFuzzer's entry, for the parser that SPIKELOOM_PARSER names. `./dev fuzz` runs it.

#include <cstdint>
#include <cstdlib>

#include "base/error.hpp"
#include "tests/fuzz/parsers.hpp"

// The HDF5 library does not free all that it has allocated for a damaged file.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming): the sanitizer's name.
extern "C" const char* __lsan_default_suppressions() {
  return "leak:libhdf5";
}

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer chooses the name.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const name = std::getenv("SPIKELOOM_PARSER");
  static const auto& parse = spikeloom::test::parsers().at(name != nullptr ? name : "");
  try {
    parse({reinterpret_cast<const char*>(data), size});
  } catch (const spikeloom::InputError&) {
    return 0;
  }
  return 0;
}
