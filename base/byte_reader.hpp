#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/error.hpp"

namespace spikeloom {

/// The unsigned integer that up to eight bytes spell.
inline std::uint64_t assemble(std::string_view bytes, std::endian order) {
  std::uint64_t bits = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    const char byte = bytes[order == std::endian::big ? i : bytes.size() - 1 - i];
    bits = bits << 8 | static_cast<unsigned char>(byte);
  }
  return bits;
}

/// Reads the fields of a binary file in turn, and never past its end.
class ByteReader {
 public:
  ByteReader(std::string_view bytes, std::string file, std::endian order)
      : bytes_(bytes), file_(std::move(file)), order_(order) {}

  std::size_t left() const { return bytes_.size() - position_; }

  std::string_view take(std::size_t size) {
    check(size <= left(), "the file ends too early");
    position_ += size;
    return {bytes_.data() + position_ - size, size};
  }

  std::uint8_t u8() { return static_cast<std::uint8_t>(assemble(take(1), order_)); }
  std::uint16_t u16() { return static_cast<std::uint16_t>(assemble(take(2), order_)); }
  std::uint32_t u32() { return static_cast<std::uint32_t>(assemble(take(4), order_)); }
  std::int32_t i32() { return static_cast<std::int32_t>(u32()); }

  float finite_f32() {
    const auto number = std::bit_cast<float>(u32());
    check(std::isfinite(number), "a number is infinite or NaN");
    return number;
  }

  /// Checks a count from the file before anything is allocated for it.
  void expect_items(std::int64_t count, std::size_t bytes_each) const {
    check(count >= 0 && static_cast<std::uint64_t>(count) <= left() / bytes_each,
          "a count is negative, or larger than the rest of the file can hold");
  }

  void check(bool holds, std::string_view cause) const {
    if (!holds) {
      refuse(cause);
    }
  }

 private:
  [[noreturn, gnu::noinline]] void refuse(std::string_view cause) const {
    throw InputError({file_}, std::string(cause) + " (at byte " + std::to_string(position_) + ")",
                     "The file is damaged or of another kind. Write or copy it again.");
  }

  std::string_view bytes_;
  std::string file_;
  std::endian order_;
  std::size_t position_ = 0;
};

}  // namespace spikeloom
