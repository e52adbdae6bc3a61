// NumPy's .npy format, versions 1 to 3: a header that is a Python dictionary, and then the numbers.

#include <algorithm>

#include <fmt/core.h>
#include <span>
#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"
#include "importers/arrays/npy.hpp"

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

std::string_view take_header(ByteReader& reader) {
  reader.check(reader.take(magic.size()) == magic, "this is not a .npy array");
  const int version = reader.u8();
  reader.check(version >= 1 && version <= 3, "the .npy version is unknown");
  reader.u8();  // The minor version.
  return reader.take(version == 1 ? reader.u16() : reader.u32());
}

/// One field of a structured array. One without a name is padding.
struct Field {
  std::string name;
  ElementType type;
};

/// `value` is like [('x', '<i2'), ('t', '<i8')].
std::vector<Field> read_fields(std::string_view value, const ByteReader& reader,
                               const std::string& file) {
  std::vector<Field> fields;
  const std::vector<std::string_view> entries = split(value.substr(0, value.find(']')), '(');
  for (const std::string_view entry : std::span(entries).subspan(1)) {
    const std::vector<std::string_view> parts = split(entry, '\'');
    reader.check(parts.size() == 5 && parts[4].starts_with(')'), "a field is not a single number");
    if (parts[1].empty() && parts[3].starts_with("|V")) {
      const std::int64_t padding = parse_integer(parts[3].substr(2)).value_or(0);
      reader.check(padding > 0 && padding < 1024, "a record's padding has no size");
      fields.push_back({.type = {.bytes = static_cast<std::size_t>(padding)}});
    } else {
      fields.push_back({std::string(parts[1]), read_type(fmt::format("'{}'", parts[3]), file)});
    }
  }
  reader.check(!fields.empty(), "the records have no fields");
  return fields;
}

/// A list of records as a table, with a column for each field.
Array read_records(const std::vector<Field>& fields, std::int64_t count, ByteReader& reader,
                   const std::string& file) {
  std::vector<std::string> names;
  names.reserve(fields.size());
  for (const Field& field : fields) {
    names.push_back(field.name);
  }
  std::erase(names, "");
  std::string data;
  for (std::int64_t record = 0; record < count; ++record) {
    for (const Field& field : fields) {
      const std::string_view bytes = reader.take(field.type.bytes);
      if (!field.name.empty()) {
        const double number = decode_element(bytes, field.type);
        data.append(reinterpret_cast<const char*>(&number), sizeof number);
      }
    }
  }
  Array table({count, std::ssize(names)}, {ElementType::Kind::real, sizeof(double)},
              std::move(data), file);
  table.name_columns(std::move(names));
  return table;
}

class NpyFormat : public ArrayFormat {
 public:
  bool recognises(std::string_view bytes) const override { return bytes.starts_with(magic); }

  Array read(std::string_view bytes, const std::string& file) const override {
    ByteReader reader(bytes, file, std::endian::little);
    const std::string_view header = take_header(reader);

    const std::string_view description = value_of(header, "descr");
    std::vector<std::int64_t> shape = read_shape(value_of(header, "shape"), reader);
    if (description.starts_with('[')) {
      reader.check(shape.size() == 1, "the records do not form a plain list");
      return read_records(read_fields(description, reader, file), shape.front(), reader, file);
    }
    const ElementType type = read_type(description, file);

    std::string data(reader.take(reader.left()));
    if (value_of(header, "fortran_order").starts_with("True")) {
      std::ranges::reverse(shape);
      return Array(shape, type, std::move(data), file).transposed();
    }
    return {shape, type, std::move(data), file};
  }
};

const Registration<ArrayFormat, NpyFormat> npy_registration("npy", "One NumPy array");

}  // namespace

NpyLayout read_npy_layout(std::string_view start, const std::string& file) {
  ByteReader reader(start, file, std::endian::little);
  const std::string_view header = take_header(reader);
  return {read_type(value_of(header, "descr"), file), read_shape(value_of(header, "shape"), reader),
          value_of(header, "fortran_order").starts_with("True"), start.size() - reader.left()};
}
}  // namespace spikeloom
