#pragma once

#include <fmt/core.h>
#include <bit>
#include <span>
#include <string>
#include "importers/arrays/array.hpp"

namespace spikeloom {

struct NpyLayout {
  ElementType type;
  std::vector<std::int64_t> shape;
  bool is_fortran = false;
  std::size_t data_start = 0;
};

/// From the start of a .npy file that is too large to read whole.
NpyLayout read_npy_layout(std::string_view start, const std::string& file);

/// Numbers in row-major order as a .npy file. `shape` is a Python tuple without its parentheses.
inline std::string to_shaped_npy(std::span<const double> numbers, std::string_view shape) {
  constexpr char header_size = 118;  // With the ten bytes before it, the data starts at 128.
  const std::string header =
      fmt::format("{{'descr': '{}f8', 'fortran_order': False, 'shape': ({}), }}",
                  std::endian::native == std::endian::little ? '<' : '>', shape);
  std::string bytes = std::string("\x93NUMPY\1") + '\0' + header_size + '\0' +
                      fmt::format("{:<{}}\n", header, header_size - 1);
  return bytes.append(reinterpret_cast<const char*>(numbers.data()), numbers.size_bytes());
}

/// A list of numbers as a .npy file.
inline std::string to_npy(std::span<const double> numbers) {
  return to_shaped_npy(numbers, fmt::format("{},", numbers.size()));
}

}  // namespace spikeloom
