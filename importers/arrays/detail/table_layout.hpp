#pragma once

#include <string>
#include <vector>

#include "base/csv_text.hpp"

namespace spikeloom {

/// Where a table's data begins, and which columns hold it.
struct TableLayout {
  /// The titles, the header and the units above the data.
  std::size_t heading_rows = 0;
  /// A name for each column, or empty.
  std::vector<std::string> header;
  bool is_header_a_comment = false;
  /// For each column. Only one with a name can be text.
  std::vector<bool> is_text;
  std::vector<std::string> warnings;
};

/// Judged on the first rows, after which it restarts the table. A row of nothing but numbers counts
/// as data here.
TableLayout find_layout(CsvText& table);

/// A cell's number. True and False are 1 and 0.
std::optional<double> value_of_cell(const CsvText& table, const std::string& cell);

/// Whether these are 0, 1, 2 and so on, or the same from `first`, in any order.
bool is_numbering(std::vector<double> numbers, double first = 0);
/// Whether these are three or more years at even steps, in any order.
bool are_years(const std::vector<double>& numbers);
/// Whether these are whole and all different, as numbers that name columns are.
bool may_be_names(const std::vector<double>& numbers);

/// What pandas and R write above an index, and what pandas makes of that when it reads it.
bool is_index_name(const std::string& name);
bool is_id_name(const std::string& name);

}  // namespace spikeloom
