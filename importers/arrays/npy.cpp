// NumPy's .npy format, versions 1 to 3: a header that is a Python dictionary, and then the numbers.

#include <algorithm>

#include <fmt/core.h>
#include "base/byte_reader.hpp"
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"
#include "importers/arrays/detail/npy_records.hpp"
#include "importers/arrays/detail/table_builder.hpp"
#include "importers/arrays/npy.hpp"

namespace spikeloom {
namespace {

constexpr std::string_view magic = "\x93NUMPY";

/// The header from the value of `key` on, or nothing if the key is missing.
std::string_view value_of(std::string_view header, std::string_view key) {
  // The fields come first, and their names and titles may hold the other keys' words.
  const std::size_t colon = header.find(':', key == "descr" ? header.find(key) : header.rfind(key));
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

/// Reads a list such as [('x', '<i2'), (('its title', 'p'), '|b1')].
class FieldParser {
 public:
  FieldParser(std::string_view list, const ByteReader& reader, const std::string& file)
      : rest_(list.substr(1)), reader_(reader), file_(file) {}

  std::vector<NpyRecords::Field> read() {
    std::vector<NpyRecords::Field> fields;
    while (skip('(')) {
      fields.push_back(read_field());
      skip(',');
    }
    reader_.check(!fields.empty() && skip(']'), "the records have no list of fields");
    return fields;
  }

 private:
  NpyRecords::Field read_field() {
    const bool has_title = skip('(');
    std::string name(read_text());
    if (has_title) {
      name = read_text();
      skip(')');
      skip(',');
    }
    const std::string_view type = rest_.starts_with('[') ? "" : read_text();
    if (!skip(')')) {
      throw InputError({file_}, "the field " + quote(name) + " is not a single number",
                       "Save the records with a field of its own for each number.");
    }
    if (!name.empty() || !type.starts_with("|V")) {
      return {name, read_type(fmt::format("'{}'", type), file_)};
    }
    const std::int64_t padding = parse_integer(type.substr(2)).value_or(0);
    reader_.check(padding > 0 && padding < 1024, "a record's padding has no size");
    return {.type = {.bytes = static_cast<std::size_t>(padding)}};
  }

  /// A Python string, with any comma after it.
  std::string_view read_text() {
    const char mark = skip('"') ? '"' : '\'';
    reader_.check(mark == '"' || skip(mark), "a field has no name or type");
    std::size_t end = 0;
    while (end < rest_.size() && rest_[end] != mark) {
      end += rest_[end] == '\\' ? 2 : 1;
    }
    reader_.check(end < rest_.size(), "a field's name has no end");
    const std::string_view text = rest_.substr(0, end);
    rest_.remove_prefix(end + 1);
    skip(',');
    return text;
  }

  bool skip(char sign) {
    const bool is_next = trim(rest_).starts_with(sign);
    rest_ = trim(trim(rest_).substr(is_next ? 1 : 0));
    return is_next;
  }

  std::string_view rest_;
  const ByteReader& reader_;
  const std::string& file_;
};

class NpyFormat : public ArrayFormat {
 public:
  bool recognises(std::string_view bytes) const override { return bytes.starts_with(magic); }

  Array read(std::string_view bytes, const std::string& file) const override {
    if (const std::optional<NpyRecords> records = NpyRecords::find(bytes, file)) {
      ByteReader reader(bytes, file, std::endian::little);
      reader.take(records->data_start());
      reader.expect_items(records->count(), records->bytes_each());
      return records->decode(reader.take(records->count() * records->bytes_each()), file);
    }
    auto [type, shape, is_fortran, data_start] = read_npy_layout(bytes, file);
    std::string data(bytes.substr(data_start));
    if (is_fortran) {
      std::ranges::reverse(shape);
      return Array(shape, type, std::move(data), file).transposed();
    }
    return {shape, type, std::move(data), file};
  }
};

const Registration<ArrayFormat, NpyFormat> npy_registration("npy", "One NumPy array");

}  // namespace

std::optional<NpyRecords> NpyRecords::find(std::string_view start, const std::string& file) {
  if (!start.starts_with(magic)) {
    return std::nullopt;
  }
  ByteReader reader(start, file, std::endian::little);
  const std::string_view header = take_header(reader);
  const std::string_view description = value_of(header, "descr");
  if (!description.starts_with('[')) {
    return std::nullopt;
  }
  const std::vector<std::int64_t> shape = read_shape(value_of(header, "shape"), reader);
  reader.check(shape.size() == 1, "the records do not form a plain list");
  NpyRecords records;
  records.fields_ = FieldParser(description, reader, file).read();
  records.data_start_ = start.size() - reader.left();
  records.count_ = shape.front();
  return records;
}

std::size_t NpyRecords::bytes_each() const {
  std::size_t bytes = 0;
  for (const Field& field : fields_) {
    bytes += field.type.bytes;
  }
  return bytes;
}

Array NpyRecords::decode(std::string_view records, const std::string& file) const {
  std::vector<std::string> names;
  names.reserve(fields_.size());
  for (const Field& field : fields_) {
    names.push_back(field.name);
  }
  std::erase(names, "");
  ByteReader reader(records, file, std::endian::little);
  const std::size_t rows = records.empty() ? 0 : records.size() / bytes_each();
  TableBuilder cells(static_cast<std::int64_t>(rows), std::ssize(names));
  while (reader.left() > 0) {
    for (const Field& field : fields_) {
      const std::string_view bytes = reader.take(field.type.bytes);
      if (!field.name.empty()) {
        cells.add(decode_element(bytes, field.type));
      }
    }
  }
  Array table = cells.finish(file);
  table.name_columns(std::move(names));
  return table;
}

NpyLayout read_npy_layout(std::string_view start, const std::string& file) {
  ByteReader reader(start, file, std::endian::little);
  const std::string_view header = take_header(reader);
  return {read_type(value_of(header, "descr"), file), read_shape(value_of(header, "shape"), reader),
          value_of(header, "fortran_order").starts_with("True"), start.size() - reader.left()};
}

}  // namespace spikeloom
