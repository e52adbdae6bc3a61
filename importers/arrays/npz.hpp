#pragma once

#include <map>
#include <string>
#include <string_view>

#include "importers/arrays/array.hpp"

namespace spikeloom {

/// The arrays of a NumPy .npz archive, compressed or not, by name.
std::map<std::string, Array> read_npz(std::string_view bytes, const std::string& file);

inline bool is_npz(std::string_view bytes) {
  return bytes.starts_with("PK\x03\x04");
}

}  // namespace spikeloom
