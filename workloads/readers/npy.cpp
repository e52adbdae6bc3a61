// NumPy's .npy format, versions 1 to 3: a header that is a Python dictionary, and then the numbers.

#include <algorithm>

#include "base/registry.hpp"
#include "workloads/readers/array.hpp"
#include "workloads/readers/byte_reader.hpp"

namespace spikeloom {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

/// The header from the value of `key` on, or nothing if the key is missing.
std::string_view value_of(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  return colon == std::string_view::npos ? "" : trim(header.substr(colon + 1));
}

ElementType read_type(std::string_view value, const std::string& file) {
  using enum ElementType::Kind;
  // The value is like '<f4': a quote, the byte order, the kind and the size.
  const bool is_simple = value.size() >= 5 && value[4] == value[0];
  const std::string_view code = is_simple ? value.substr(2, 2) : "";
  const std::vector<std::string_view> known = split("b1 u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8", ' ');
  if (std::ranges::find(known, code) == known.end()) {
    throw InputError({file},
                     "arrays of type " + quote(split(value, ',').front()) + " cannot be read",
                     "Save booleans, integers or floats, for example with .astype('float32').");
  }
  ElementType type{unsigned_integer, static_cast<std::size_t>(code[1] - '0'),
                   value[1] == '>' ? std::endian::big : std::endian::little};
  if (code[0] == 'i' || code[0] == 'f') {
    type.kind = code[0] == 'i' ? signed_integer : real;
  }
  return type;
}

std::vector<std::int64_t> read_shape(std::string_view value, const ByteReader& reader) {
  const std::size_t end = value.find(')');
  reader.check(value.starts_with('(') && end != std::string_view::npos, "the header has no shape");
  std::vector<std::int64_t> shape;
  for (const std::string_view part : split(value.substr(1, end - 1), ',')) {
    if (!trim(part).empty()) {
      // Python 2 wrote an L after long integers.
      shape.push_back(parse_integer(part.substr(0, part.find('L'))).value_or(-1));
      reader.check(shape.back() >= 0, "the header's shape is not a list of sizes");
    }
  }
  return shape;
}

class NpyFormat : public ArrayFormat {
 public:
  bool recognises(std::string_view bytes) const override { return bytes.starts_with(magic); }

  Array read(std::string_view bytes, const std::string& file) const override {
    ByteReader reader(bytes, file, std::endian::little);
    reader.check(reader.take(magic.size()) == magic, "this is not a .npy array");
    const int version = reader.u8();
    reader.check(version >= 1 && version <= 3, "the .npy version is unknown");
    reader.u8();  // The minor version.
    const std::string_view header = reader.take(version == 1 ? reader.u16() : reader.u32());

    const ElementType type = read_type(value_of(header, "descr"), file);
    std::vector<std::int64_t> shape = read_shape(value_of(header, "shape"), reader);
    std::string data(reader.take(reader.left()));
    if (value_of(header, "fortran_order").starts_with("True")) {
      std::ranges::reverse(shape);
      return Array(shape, type, std::move(data), file).transposed();
    }
    return {shape, type, std::move(data), file};
  }
};

const Registration<ArrayFormat, NpyFormat> registration("npy", "One NumPy array");

}  // namespace
}  // namespace spikeloom
