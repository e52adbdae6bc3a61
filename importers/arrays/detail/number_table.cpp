#include "importers/arrays/detail/number_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/text.hpp"
#include "importers/arrays/detail/table_layout.hpp"

namespace spikeloom {
namespace {

std::string without_commas(std::string text) {
  std::erase(text, ',');
  return text;
}

class NumberReader {
 public:
  explicit NumberReader(CsvText& text) : text_(text), layout_(find_layout(text)) {}

  NumberTable read() {
    for (std::size_t row = 0; row <= layout_.heading_rows; ++row) {
      text_.next_row();
    }
    describe_columns();
    read_row();
    const bool starts_with_integers = std::exchange(with_point_, 0) == 0;
    while (text_.next_row()) {
      read_row();
    }
    if (starts_with_integers && with_point_ > 0 &&
        with_point_ == table_.numbers.size() - table_.width) {
      table_.first_row = has_whole_with_point_ ? NumberTable::FirstRow::other_writer
                                               : NumberTable::FirstRow::only_integers;
    }
    return std::move(table_);
  }

 private:
  const std::string& cell(std::size_t column) const {
    static const std::string left_out;
    return column < text_.cells().size() ? text_.cells()[column] : left_out;
  }

  void describe_columns() {
    table_ = {.heading_rows = layout_.heading_rows, .start = text_.where()};
    table_.notes.warnings = layout_.warnings;
    table_.notes.has_names_from_comment = layout_.is_header_a_comment;
    for (std::size_t column = 0; column < layout_.is_text.size(); ++column) {
      if (layout_.is_text[column]) {
        table_.notes.text_columns.push_back({layout_.header[column], cell(column), text_.where()});
        continue;
      }
      ++table_.width;
      fewest_cells_ = column + 1;
      if (!layout_.header.empty()) {
        table_.names.push_back(layout_.header[column]);
      }
    }
    if (table_.width == 0) {
      throw InputError(text_.where(), "no column holds mostly numbers",
                       "Below the header, write plain numbers, such as 12 or 0.5.");
    }
  }

  void read_row() {
    const std::size_t cells = text_.cells().size();
    if (cells < fewest_cells_ || cells > layout_.is_text.size()) {
      throw InputError(text_.where(),
                       fmt::format("this row has {} values, but the first has {}", cells,
                                   layout_.is_text.size()),
                       "Give every row the same number of values.");
    }
    for (std::size_t column = 0; column < fewest_cells_; ++column) {
      if (!layout_.is_text[column]) {
        read_cell(column);
      }
    }
  }

  void read_cell(std::size_t column) {
    const std::optional<double> number = value_of_cell(text_, cell(column));
    if (!number && parse_real(without_commas(cell(column)))) {
      throw InputError(
          text_.where(),
          fmt::format("the comma in {} may group thousands, or be a decimal comma",
                      quote(cell(column))),
          "Write numbers with a decimal point and no grouping, or separate the cells by ';'.");
    }
    if (!number) {
      throw InputError(
          text_.where(),
          fmt::format("{} in column {} is not a number", quote(cell(column)), column + 1),
          "Below the header, write a plain number in every cell, such as 12 or 0.5. A column of "
          "notes needs a name in a header.");
    }
    table_.numbers.push_back(*number);
    if (*number != std::floor(*number) || cell(column).find_first_of(".,") != std::string::npos) {
      ++with_point_;
      has_whole_with_point_ |= *number == std::floor(*number);
    }
  }

  CsvText& text_;
  TableLayout layout_;
  NumberTable table_;
  std::size_t fewest_cells_ = 0;
  std::size_t with_point_ = 0;  ///< How many of the numbers were written with one.
  bool has_whole_with_point_ = false;
};

}  // namespace

NumberTable read_number_table(CsvText& table) {
  return NumberReader(table).read();
}

}  // namespace spikeloom
