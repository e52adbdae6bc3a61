#include "importers/arrays/detail/matrix_market.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/text_encoding.hpp"

namespace spikeloom {
namespace {

/// The NIST exchange format: a banner, comments, the sizes, and then the entries.
class MarketReader {
 public:
  MarketReader(std::string_view text, const std::string& file) : rest_(text), where_{file} {}

  Matrix read() {
    read_banner();
    check(next_line(), "the sizes are missing");
    check(words_.size() == (is_listed_ ? 3U : 2U), "this line should give the sizes");
    matrix_ = {index(words_[0], longest_matrix_side), index(words_[1], longest_matrix_side)};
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

}  // namespace

bool is_matrix_market(std::string_view bytes) {
  std::string start = lower_case(bytes.substr(0, 256));
  std::erase(start, '\0');
  return start.find("%%matrixmarket") != std::string::npos;
}

Matrix read_matrix_market(std::string_view bytes, const std::string& file) {
  return MarketReader(decode_text(bytes, file), file).read();
}

}  // namespace spikeloom
