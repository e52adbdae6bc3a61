#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"

namespace spikeloom {

/// What a spreadsheet writes for a formula that failed. Taken for a comment, it would lose a row.
bool starts_with_failed_formula(std::string_view line);

/// The rows of a table as people and spreadsheets write it. Cells are separated by commas,
/// semicolons, tabs or spaces, and may be quoted. Blank rows and lines that start with '#' are
/// skipped.
class CsvText {
 public:
  CsvText(std::string_view bytes, std::string file);

  char separator() const { return separator_; }
  /// Starts again from the first row, with this separator.
  void restart(char separator);
  /// The cells of the comment line just above the current row, where NumPy writes its header.
  std::vector<std::string> cells_of_comment() const;

  /// Moves to the next row, or returns false at the end.
  bool next_row();
  /// The current row's cells, trimmed, without the empty ones at its end.
  const std::vector<std::string>& cells() const { return cells_; }
  Location where() const { return {file_, row_line_}; }

  /// A cell as a number. A comma in it is a decimal comma, unless it could group thousands where
  /// commas separate the cells, and no other cell shows that it does not.
  std::optional<double> number(const std::string& cell) const;

 private:
  std::string text_;
  std::string file_;
  char separator_;
  bool has_decimal_commas_;
  std::size_t position_ = 0;
  int lines_read_ = 0;
  int row_line_ = 0;
  std::string comment_;
  std::vector<std::string> cells_;
};

}  // namespace spikeloom
