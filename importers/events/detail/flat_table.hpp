#pragma once

#include <optional>
#include <string_view>

#include "base/byte_reader.hpp"
#include "base/input_stream.hpp"

namespace spikeloom::events {

/// The root table of a FlatBuffer, of any alignment. Its fields are numbered as in their schema.
/// `origin` refuses an offset that leads outside.
class FlatTable {
 public:
  FlatTable(std::string_view bytes, const InputStream& origin)
      : bytes_(bytes),
        origin_(origin),
        table_(number_at(0, 4)),
        offsets_(table_ - static_cast<std::int32_t>(number_at(table_, 4))) {}

  std::int64_t integer(std::int64_t field, std::int64_t size, std::int64_t otherwise) const {
    const std::optional<std::int64_t> place = find(field);
    return place ? number_at(*place, size) : otherwise;
  }

  /// The bytes of a string, or of a vector of structs.
  std::string_view items(std::int64_t field, std::int64_t bytes_each) const {
    const std::optional<std::int64_t> place = find(field);
    if (!place) {
      return {};
    }
    const std::int64_t start = *place + number_at(*place, 4);
    return bytes_at(start + 4, number_at(start, 4) * bytes_each);
  }

 private:
  /// The list of offsets starts with its own size and the table's. A field at its default has none.
  std::optional<std::int64_t> find(std::int64_t field) const {
    const std::int64_t entry = 4 + 2 * field;
    const std::int64_t offset = entry < number_at(offsets_, 2) ? number_at(offsets_ + entry, 2) : 0;
    return offset == 0 ? std::nullopt : std::optional(table_ + offset);
  }

  std::string_view bytes_at(std::int64_t start, std::int64_t size) const {
    origin_.check(start >= 0 && start + size <= std::ssize(bytes_),
                  "an offset leads outside its packet");
    return bytes_.substr(start, size);
  }

  std::int64_t number_at(std::int64_t start, std::int64_t size) const {
    return static_cast<std::int64_t>(assemble(bytes_at(start, size), std::endian::little));
  }

  std::string_view bytes_;
  const InputStream& origin_;
  std::int64_t table_;
  std::int64_t offsets_;
};

}  // namespace spikeloom::events
