#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace spikeloom {

struct ElementType {
  enum class Kind : std::uint8_t { unsigned_integer, signed_integer, real };

  Kind kind = Kind::unsigned_integer;
  std::size_t bytes = 1;
  std::endian order = std::endian::native;
};

double decode_element(std::string_view bytes, ElementType type);

/// Numbers from a file, in row-major order. They stay as the file stores them, which for images is
/// an eighth of their size as doubles.
class Array {
 public:
  /// Throws InputError unless `data` holds exactly one finite number for each element.
  Array(std::vector<std::int64_t> shape, ElementType type, std::string data,
        const std::string& file);

  const std::vector<std::int64_t>& shape() const { return shape_; }
  bool holds_bytes() const {
    return type_.bytes == 1 && type_.kind == ElementType::Kind::unsigned_integer;
  }
  std::int64_t size() const { return static_cast<std::int64_t>(data_.size() / type_.bytes); }
  double operator[](std::int64_t index) const {
    if (type_.bytes > 1) {
      return decode(index);
    }
    return holds_bytes() ? static_cast<unsigned char>(data_[index])
                         : static_cast<signed char>(data_[index]);
  }

  template <typename T>
  std::vector<T> to_vector() const {
    std::vector<T> values(size());
    for (std::int64_t i = 0; i < size(); ++i) {
      values[i] = static_cast<T>((*this)[i]);
    }
    return values;
  }

  /// The same numbers with the axes in reverse order.
  Array transposed() const;

  /// A table's header, if it has one.
  const std::vector<std::string>& column_names() const { return column_names_; }
  void name_columns(std::vector<std::string> names) { column_names_ = std::move(names); }
  /// The first column with one of these lower-case names, in any letter case.
  std::optional<std::int64_t> find_column(const std::vector<std::string_view>& names) const;
  /// Whether a column has one of these names, or one followed by a unit or another word.
  bool has_column_like(const std::vector<std::string_view>& names) const;

 private:
  double decode(std::int64_t index) const;

  std::vector<std::int64_t> shape_;
  ElementType type_;
  std::string data_;
  std::vector<std::string> column_names_;
};

/// How many elements an array of this shape has, or 2^62 if that is less.
std::int64_t size_of(const std::vector<std::int64_t>& shape);

/// "10000 x 28 x 28".
std::string describe_shape(const std::vector<std::int64_t>& shape);

/// A file format for arrays. Register one with `Registration<ArrayFormat, YourFormat>`.
class ArrayFormat {
 public:
  static constexpr std::string_view category = "array format";

  virtual ~ArrayFormat() = default;

  /// Judged by content, so that a file's name does not matter. At most one format may say yes.
  virtual bool recognises(std::string_view bytes) const = 0;
  virtual Array read(std::string_view bytes, const std::string& file) const = 0;
};

/// Reads with the format that recognises the bytes, or else with the one named `otherwise`.
Array read_array(std::string_view bytes, const std::string& file,
                 std::string_view otherwise = "csv");

}  // namespace spikeloom
