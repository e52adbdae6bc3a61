#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/csv_text.hpp"
#include "importers/arrays/array.hpp"

namespace spikeloom {

/// The numbers of a table as they are written, without its headings and its columns of text.
struct NumberTable {
  /// What the way in which the first row is written says about it.
  enum class FirstRow : std::uint8_t {
    like_the_rest,
    only_integers,  ///< Every cell below it has a decimal point, and none of its own.
    other_writer,   ///< The same, and some below are like "1.0", so they were written apart.
  };

  std::vector<std::string> names;  ///< Empty without a header.
  std::size_t width = 0;
  std::vector<double> numbers;  ///< By row.
  std::size_t heading_rows = 0;
  Location start;  ///< Of the first row.
  FirstRow first_row = FirstRow::like_the_rest;
  TableNotes notes;

  std::size_t rows() const { return numbers.size() / width; }
  std::span<const double> row(std::size_t index) const {
    return std::span(numbers).subspan(index * width, width);
  }
  std::vector<double> first_numbers() const { return {row(0).begin(), row(0).end()}; }
};

/// Throws InputError unless it has at least one row and one column.
NumberTable read_number_table(CsvText& table);

}  // namespace spikeloom
