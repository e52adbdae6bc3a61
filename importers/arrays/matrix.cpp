#include "importers/arrays/matrix.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <limits>
#include "base/text.hpp"
#include "base/text_encoding.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom {

namespace {

constexpr std::int64_t longest_side = std::int64_t{1} << 30;

/// The NIST exchange format: a banner, comments, the sizes, and then the entries.
class MarketReader {
 public:
  MarketReader(std::string_view text, const std::string& file) : rest_(text), where_{file} {}

  Matrix read() {
    read_banner();
    check(next_line(), "the sizes are missing");
    check(words_.size() == (is_listed_ ? 3U : 2U), "this line should give the sizes");
    matrix_ = {index(words_[0], longest_side), index(words_[1], longest_side)};
    check(mirror_ == 0 || matrix_.rows == matrix_.columns, "a symmetric matrix must be square");
    if (is_listed_) {
      read_list(parse_integer(words_[2]).value_or(-1));
    } else {
      read_columns();
    }
    check(!next_line(), "there are more entries than the sizes say");
    return std::move(matrix_);
  }

 private:
  void check(bool holds, std::string_view cause) const {
    if (!holds) {
      throw InputError(where_, cause,
                       "Write the Matrix Market file again, as scipy.io.mmwrite does.");
    }
  }

  void split_line() {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++where_.line;
    words_.clear();
    for (std::size_t first = 0;
         (first = line.find_first_not_of(" \t", first)) != std::string_view::npos;
         first += words_.back().size()) {
      words_.push_back(line.substr(first, line.find_first_of(" \t", first) - first));
    }
  }

  bool next_line() {
    while (!rest_.empty()) {
      split_line();
      if (!words_.empty() && !words_.front().starts_with('%')) {
        return true;
      }
    }
    return false;
  }

  void read_banner() {
    for (split_line(); words_.empty();) {
      split_line();
    }
    check(words_.size() == 5, "the banner should have five words");
    const std::string layout = lower_case(words_[2]);
    const std::string field = lower_case(words_[3]);
    const std::string symmetry = lower_case(words_[4]);
    is_listed_ = layout == "coordinate";
    is_pattern_ = is_listed_ && field == "pattern";
    check(is_listed_ || layout == "array", "the layout is neither coordinate nor array");
    check(is_pattern_ || field == "real" || field == "integer" || field == "unsigned-integer" ||
              field == "double",
          "the entries are not real numbers");
    if (symmetry != "general") {
      check(symmetry == "symmetric" || symmetry == "skew-symmetric", "the symmetry is unknown");
      mirror_ = symmetry == "symmetric" ? 1 : -1;
    }
  }

  std::int64_t index(std::string_view word, std::int64_t most) const {
    const std::int64_t number = parse_integer(word).value_or(0);
    if (number < 1 || number > most) {
      check(false, fmt::format("{} is not a whole number from 1 to {}", quote(word), most));
    }
    return number;
  }

  float weight(std::string_view word) const {
    const std::optional<double> number = parse_real(word);
    check(number.has_value(), "an entry is not a number");
    return to_weight(number.value_or(0), where_);
  }

  void add(std::int64_t row, std::int64_t column, float value) {
    matrix_.entries.push_back({column, row, value});
    if (mirror_ != 0 && row != column) {
      matrix_.entries.push_back({row, column, mirror_ * value});
    }
  }

  void read_list(std::int64_t count) {
    check(count >= 0, "the number of entries is no count");
    for (; count > 0; --count) {
      check(next_line(), "there are fewer entries than the sizes say");
      check(words_.size() == (is_pattern_ ? 2U : 3U), "an entry has too many or too few numbers");
      add(index(words_[0], matrix_.rows) - 1, index(words_[1], matrix_.columns) - 1,
          is_pattern_ ? 1 : weight(words_[2]));
    }
  }

  void read_columns() {
    for (std::int64_t column = 0; column < matrix_.columns; ++column) {
      const std::int64_t first = mirror_ == 0 ? 0 : column + (mirror_ < 0 ? 1 : 0);
      for (std::int64_t row = first; row < matrix_.rows; ++row) {
        check(next_line() && words_.size() == 1,
              "there should be one more number, alone on its line");
        if (const float value = weight(words_[0]); value != 0) {
          add(row, column, value);
        }
      }
    }
  }

  std::string_view rest_;
  Location where_;
  std::vector<std::string_view> words_;
  bool is_listed_ = false;
  bool is_pattern_ = false;
  float mirror_ = 0;  ///< The factor on the entry across the diagonal.
  Matrix matrix_;
};

/// In any encoding.
bool is_matrix_market(std::string_view bytes) {
  std::string start = lower_case(bytes.substr(0, 256));
  std::erase(start, '\0');
  return start.find("%%matrixmarket") != std::string::npos;
}

std::optional<std::int64_t> find_source_column(const Array& table) {
  return table.find_column({"source", "src", "pre", "from"});
}

std::optional<std::int64_t> find_target_column(const Array& table) {
  return table.find_column({"target", "dst", "post", "to"});
}

std::optional<std::int64_t> find_weight_column(const Array& table) {
  return table.find_column({"weight", "w"});
}

std::optional<std::int64_t> find_delay_column(const Array& table) {
  return table.find_column({"delay"});
}

/// How many columns a list of edges may have.
std::int64_t count_known_columns(const Array& table, MatrixValues values) {
  const bool has_delays = values != MatrixValues::weights && find_delay_column(table);
  return 2 + (find_weight_column(table) ? 1 : 0) + (has_delays ? 1 : 0);
}

Matrix from_edges(const Array& table, std::int64_t source, std::int64_t target, MatrixValues values,
                  const std::string& file) {
  const std::optional<std::int64_t> weight =
      values == MatrixValues::delays ? find_delay_column(table) : find_weight_column(table);
  const std::int64_t width = table.shape().back();
  if (width != count_known_columns(table, values)) {
    throw InputError({file}, "this list of synapses has a column that would be ignored",
                     "Give only source, target and weight. A column 'delay' counts only if a "
                     "projection's 'delay' names this file too.");
  }
  if (values == MatrixValues::delays && !weight) {
    throw InputError({file}, "this list of synapses has no column 'delay'", "Add one, in steps.");
  }
  const auto neuron = [&](std::int64_t row, std::int64_t column) {
    const double number = table[row * width + column];
    if (number < 0 || number >= longest_side || number != std::floor(number)) {
      throw InputError({file}, fmt::format("synapse {} names neuron {}", row + 1, number),
                       "Number the neurons 0, 1, 2 and so on.");
    }
    return static_cast<std::int64_t>(number);
  };
  Matrix matrix{.has_size = false};
  for (std::int64_t row = 0; row < table.shape().front(); ++row) {
    matrix.entries.push_back({neuron(row, source), neuron(row, target),
                              weight ? to_weight(table[row * width + *weight], {file}) : 1});
    matrix.rows = std::max(matrix.rows, matrix.entries.back().target + 1);
    matrix.columns = std::max(matrix.columns, matrix.entries.back().source + 1);
  }
  return matrix;
}

template <typename Numbers>
Matrix from_rows(const Numbers& numbers, std::int64_t rows, std::int64_t columns,
                 const Location& where) {
  Matrix matrix{rows, columns};
  for (std::int64_t i = 0; i < rows * columns; ++i) {
    if (numbers[i] != 0) {
      matrix.entries.push_back({i % columns, i / columns, to_weight(numbers[i], where)});
    }
  }
  return matrix;
}

Matrix from_array(const Array& array, MatrixValues values, const std::string& file) {
  const std::optional<std::int64_t> source = find_source_column(array);
  const std::optional<std::int64_t> target = find_target_column(array);
  if (source && target) {
    return from_edges(array, *source, *target, values, file);
  }
  if (array.has_column_like({"weight", "value", "w", "source", "target"}) &&
      array.shape().back() <= 3) {
    throw InputError(
        {file}, "this looks like a list of synapses, but its columns are not known by these names",
        "Call them source, target and weight.");
  }
  if (values == MatrixValues::delays && array.shape().size() == 1) {
    return from_rows(array, 1, array.size(), {file});
  }
  if (array.shape().size() != 2) {
    throw InputError({file},
                     fmt::format("an array of {} is no matrix", describe_shape(array.shape())),
                     "Give a row for each target and a column for each source.");
  }
  return from_rows(array, array.shape().front(), array.shape().back(), {file});
}

}  // namespace

float to_weight(double number, const Location& where) {
  if (!(std::abs(number) <= std::numeric_limits<float>::max())) {
    throw InputError(where, fmt::format("a weight of {} is beyond single precision", number),
                     "Scale the weights down.");
  }
  return static_cast<float>(number);
}

Matrix read_matrix(std::string_view bytes, const std::string& file) {
  if (is_matrix_market(bytes)) {
    return MarketReader(decode_text(bytes, file), file).read();
  }
  return from_array(read_array(bytes, file), MatrixValues::weights, file);
}

Matrix load_matrix(const FileName& file,
                   const std::function<bool(std::int64_t rows, std::int64_t columns)>& fits,
                   InputFiles& files) {
  return load_matrix_of(MatrixValues::weights, file, fits, files);
}

Matrix to_matrix(const std::vector<double>& numbers, std::int64_t rows, const Location& where) {
  return from_rows(numbers, rows, std::ssize(numbers) / rows, where);
}

Matrix load_matrix_of(MatrixValues values, const FileName& file,
                      const std::function<bool(std::int64_t rows, std::int64_t columns)>& fits,
                      InputFiles& files) {
  const std::string bytes = files.read_bytes(file);
  if (is_matrix_market(bytes)) {
    return read_matrix(bytes, file.path);
  }
  const ArrayNeeds needs{[&](const Array& array) {
    if (find_source_column(array) && find_target_column(array)) {
      return array.shape().back() == count_known_columns(array, values);
    }
    return array.shape().size() == 2 && fits(array.shape().front(), array.shape().back());
  }};
  const Array array = read_array_for(needs, bytes, file.path);
  files.add_warnings(array.notes().warnings);
  return from_array(array, values, file.path);
}

}  // namespace spikeloom
