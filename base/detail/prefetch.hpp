#pragma once

#include <cstddef>

namespace spikeloom {

/// Asks the host for all of an object at once. The tiles of a large chip do not fit its caches, and
/// would otherwise wait for one line after another.
template <typename Object>
void prefetch(const Object& object) {
  constexpr std::size_t line = 64;
  for (std::size_t offset = 0; offset < sizeof(Object); offset += line) {
    __builtin_prefetch(reinterpret_cast<const char*>(&object) + offset);
  }
}

}  // namespace spikeloom
