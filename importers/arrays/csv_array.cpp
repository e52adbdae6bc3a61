// A table of numbers with one row for each sample, below an optional title and header.

#include <fmt/core.h>

#include <algorithm>

#include "base/csv_text.hpp"
#include "base/registry.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom {
namespace {

/// pandas numbers its columns 0, 1, 2 and so on if they have no names.
bool is_column_numbers(const std::vector<std::string>& cells) {
  constexpr std::size_t too_few_to_tell = 3;
  const std::size_t first = cells.front().empty() ? 1 : 0;
  for (std::size_t i = first; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i - first)) {
      return false;
    }
  }
  return first == 1 || cells.size() > too_few_to_tell;
}

std::int64_t count_numbers(const CsvText& table, const std::vector<std::string>& cells) {
  return std::ranges::count_if(
      cells, [&](const std::string& cell) { return table.number(cell).has_value(); });
}

/// One slip of the finger must not turn a row of data into a header, so most cells must be words.
bool is_heading(const CsvText& table) {
  const std::vector<std::string>& cells = table.cells();
  return 2 * count_numbers(table, cells) <= std::ssize(cells) || is_column_numbers(cells);
}

/// As in a row below the header: "(ms)", "[V]", "-" or "us".
bool holds_units(const std::vector<std::string>& cells) {
  const std::vector<std::string_view> usual =
      split("s ms us µs ns - px a.u. mv pa na hz unit units", ' ');
  return std::ranges::any_of(cells, [&](const std::string& cell) {
    return cell.starts_with('(') || cell.starts_with('[') ||
           std::ranges::count(usual, lower_case(cell)) > 0;
  });
}

/// Leaves the table at its first row of data.
std::vector<std::string> read_header(CsvText& table) {
  std::vector<std::string> header;
  Location where;
  while (table.next_row() && is_heading(table)) {
    if (header.size() < table.cells().size() || !holds_units(table.cells())) {
      header = table.cells();
      where = table.where();
    }
  }
  if (header.size() == 2 && table.cells().size() == 2 && count_numbers(table, header) == 1 &&
      !is_column_numbers(header)) {
    throw InputError(where,
                     fmt::format("{} and {} may be a header, or data of which one is not a number",
                                 quote(header.front()), quote(header.back())),
                     "Write two names or two numbers, or start a title with '#'.");
  }
  return header;
}

void append_row(const CsvText& table, std::size_t first_column, std::string& data) {
  const std::vector<std::string>& cells = table.cells();
  for (std::size_t column = first_column; column < cells.size(); ++column) {
    const std::optional<double> number = table.number(cells[column]);
    if (!number) {
      throw InputError(
          table.where(),
          fmt::format("{} in column {} is not a number", quote(cells[column]), column + 1),
          "Below the header, write a plain number in every cell, such as 12 or 0.5.");
    }
    data.append(reinterpret_cast<const char*>(&*number), sizeof(double));
  }
}

class CsvFormat : public ArrayFormat {
 public:
  /// Text has no signature, so this is the format that remains when no other fits.
  bool recognises(std::string_view /*bytes*/) const override { return false; }

  Array read(std::string_view bytes, const std::string& file) const override {
    CsvText table(bytes, file);
    const std::vector<std::string> header = read_header(table);
    const std::size_t width = table.cells().size();
    if (width == 0) {
      throw InputError({file}, "the file has no rows of numbers",
                       "Give an IDX, .npy or CSV file with one row for each sample.");
    }
    // A first column without a name holds the row numbers that pandas and R write.
    const bool has_header = header.size() == width;
    const std::size_t first_column = has_header && header.front().empty() ? 1 : 0;

    std::string data;
    std::int64_t rows = 0;
    for (bool more = true; more; more = table.next_row(), ++rows) {
      if (table.cells().size() != width) {
        throw InputError(table.where(),
                         fmt::format("this row has {} values, but the first has {}",
                                     table.cells().size(), width),
                         "Give every row the same number of values.");
      }
      append_row(table, first_column, data);
    }
    Array array({rows, static_cast<std::int64_t>(width - first_column)},
                {ElementType::Kind::real, sizeof(double)}, std::move(data), file);
    if (has_header) {
      array.name_columns(
          {header.begin() + static_cast<std::ptrdiff_t>(first_column), header.end()});
    }
    return array;
  }
};

const Registration<ArrayFormat, CsvFormat> csv_array_registration(
    "csv", "A table with one row for each sample");

}  // namespace
}  // namespace spikeloom
