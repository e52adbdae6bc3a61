#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_files.hpp"

namespace spikeloom {

struct ElementType {
  enum class Kind : std::uint8_t { unsigned_integer, signed_integer, real };

  Kind kind = Kind::unsigned_integer;
  std::size_t bytes = 1;
  std::endian order = std::endian::native;
};

double decode_element(std::string_view bytes, ElementType type);

/// What a table has beside its numbers and their columns' names.
struct TableNotes {
  /// A column that is passed over, with its first cell that is no number.
  struct TextColumn {
    std::string name;
    std::string cell;
    Location where;
  };

  std::vector<TextColumn> text_columns;
  /// From a column that numbers the rows, if there is one.
  std::vector<double> row_ids;
  /// Whether that is called "id" or the like. An index without a name is what pandas writes
  /// unasked.
  bool has_named_ids = false;
  /// Whether the columns' names come from a comment, which may have meant something else.
  bool has_names_from_comment = false;
  /// What had to be guessed.
  std::vector<std::string> warnings;
};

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
  /// The first column with one of these lower-case names, in any letter case. Throws InputError if
  /// only a column of text has one.
  std::optional<std::int64_t> find_column(const std::vector<std::string_view>& names) const;
  /// Whether a column has one of these names, or one followed by a unit or another word.
  bool has_column_like(const std::vector<std::string_view>& names) const;
  const TableNotes& notes() const { return notes_; }
  TableNotes& notes() { return notes_; }

 private:
  double decode(std::int64_t index) const;

  std::vector<std::int64_t> shape_;
  ElementType type_;
  std::string data_;
  std::vector<std::string> column_names_;
  TableNotes notes_;
};

/// How many elements an array of this shape has, or 2^62 if that is less.
std::int64_t size_of(const std::vector<std::int64_t>& shape);

/// The same shape without its axes of length 1, which do not change the order of elements.
std::vector<std::int64_t> without_ones(std::vector<std::int64_t> shape);

/// "10000 x 28 x 28".
std::string describe_shape(const std::vector<std::int64_t>& shape);

/// What the reader of a file needs. It settles what the file leaves open, such as whether a row of
/// numbers is a header, or which array of an archive is meant.
struct ArrayNeeds {
  /// If empty, any array will do. If no reading fits, the caller gets the likeliest, to refuse.
  std::function<bool(const Array&)> fits;
  /// Whether rows are samples, which keep the file's order. Other rows are put in that of their
  /// ids.
  bool rows_are_samples = false;
  /// False where such a column could be data, as the neurons or steps of a list of spikes are.
  bool may_drop_ids = true;
  /// Sentences for a user whose archive has no array that fits, each after a space.
  std::string advice;

  bool accepts(const Array& array) const { return !fits || fits(array); }
};

/// For any array with one of these numbers of elements.
ArrayNeeds needs_size(std::vector<std::int64_t> sizes);

/// A file format for arrays. Register one with `Registration<ArrayFormat, YourFormat>`.
class ArrayFormat {
 public:
  static constexpr std::string_view category = "array format";

  virtual ~ArrayFormat() = default;

  /// Judged by content, so that a file's name does not matter. At most one format may say yes.
  virtual bool recognises(std::string_view bytes) const = 0;
  virtual Array read(std::string_view bytes, const std::string& file) const = 0;
  /// For a format whose files can be read in several ways.
  virtual Array read_for(const ArrayNeeds& /*needs*/, std::string_view bytes,
                         const std::string& file) const {
    return read(bytes, file);
  }
};

/// Reads with the format that recognises the bytes, or else with the one named `otherwise`.
Array read_array(std::string_view bytes, const std::string& file,
                 std::string_view otherwise = "csv");
/// The same, in the way that fits.
Array read_array_for(const ArrayNeeds& needs, std::string_view bytes, const std::string& file,
                     std::string_view otherwise = "csv");
/// The same from a file. Its warnings go to `files`.
Array load_array(const FileName& file, const ArrayNeeds& needs, InputFiles& files);

}  // namespace spikeloom
