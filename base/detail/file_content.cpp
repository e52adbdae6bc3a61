#include "base/detail/file_content.hpp"

#include <fmt/core.h>

#include "base/host_limits.hpp"
#include "base/units.hpp"

namespace spikeloom {

void check_content_size(std::uintmax_t size, const std::string& path, std::size_t largest) {
  if (size > largest) {
    throw InputError({path},
                     "the file holds more than " +
                         format_quantity(static_cast<double>(largest), Dimension::memory),
                     "Check that it is the right file, or use a smaller part of the data.");
  }
}

void reserve_content(std::string& bytes, std::size_t size, const std::string& path) {
  // Reading it makes at least one copy.
  require_memory(2 * static_cast<double>(size), {path}, "Use a smaller part of the data.");
  bytes.reserve(size);
}

std::string to_hexadecimal(std::span<const unsigned char> digest) {
  std::string hex;
  for (const unsigned char byte : digest) {
    hex += fmt::format("{:02x}", byte);
  }
  return hex;
}

}  // namespace spikeloom
