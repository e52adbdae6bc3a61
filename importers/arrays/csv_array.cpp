// A table of numbers with one row for each sample, below an optional title and header. Where its
// text can be read in several ways, the likeliest that fits the reader's needs is taken.

#include <fmt/core.h>

#include <algorithm>

#include "base/registry.hpp"
#include "base/text.hpp"
#include "importers/arrays/detail/table_layout.hpp"
#include "importers/arrays/detail/table_reading.hpp"

namespace spikeloom {
namespace {

struct HeaderGuess {
  bool is_header = false;
  bool is_doubtful = false;
};

/// Whether the first row of numbers is a header that numbers the columns.
HeaderGuess guess_header(const NumberTable& table) {
  using enum NumberTable::FirstRow;
  constexpr std::size_t too_long_for_chance = 32;
  constexpr std::size_t too_short_to_tell = 3;
  if (!may_have_numbered_header(table)) {
    return {};
  }
  if (!is_numbering(table.first_numbers())) {
    return {table.first_row == other_writer || are_years(table.first_numbers()), true};
  }
  if (table.first_row == other_writer || table.width >= too_long_for_chance) {
    return {.is_header = true};
  }
  // A lone 0, or such numbers in another order, are far more often data.
  if (table.width == 1 || !std::ranges::is_sorted(table.row(0))) {
    return {.is_doubtful = table.first_row == only_integers};
  }
  return {table.width > too_short_to_tell, true};
}

std::string warn_of_guess(const NumberTable& table, bool is_header) {
  return fmt::format(
      "Line {} of {} is taken for {}, but it may be {}. To make sure, start the table with a "
      "header of names.",
      table.start.line, quote(table.start.file),
      is_header ? "a header that numbers the columns" : "data",
      is_header ? "data" : "a header that numbers the columns");
}

std::optional<Array> read_if_it_fits(const NumberTable& table, TableReading reading,
                                     const ArrayNeeds& needs) {
  if ((reading.has_numbered_header && !may_have_numbered_header(table)) ||
      (reading.drops_ids &&
       !(needs.may_drop_ids && may_have_ids(table, reading.has_numbered_header)))) {
    return std::nullopt;
  }
  Array array = make_array(table, reading, needs);
  return needs.accepts(array) ? std::optional(std::move(array)) : std::nullopt;
}

/// The likeliest reading that fits. A column is data if it can be, unless it names samples.
std::optional<Array> find_fitting(const NumberTable& table, const ArrayNeeds& needs) {
  const HeaderGuess guess = guess_header(table);
  const bool has_names = needs.rows_are_samples && !table.names.empty();
  for (const bool drops_ids : {has_names, !has_names}) {
    const TableReading unlikely{!guess.is_header, drops_ids};
    if (std::optional<Array> likely = read_if_it_fits(table, {guess.is_header, drops_ids}, needs)) {
      if (guess.is_doubtful && read_if_it_fits(table, unlikely, needs)) {
        likely->notes().warnings.push_back(warn_of_guess(table, guess.is_header));
      }
      return likely;
    }
    if (std::optional<Array> other = read_if_it_fits(table, unlikely, needs)) {
      return other;
    }
  }
  return std::nullopt;
}

Array read_likeliest(const NumberTable& table, const ArrayNeeds& needs) {
  if (std::optional<Array> fitting = find_fitting(table, needs)) {
    return std::move(*fitting);
  }
  return make_array(table, {guess_header(table).is_header}, needs);
}

/// How a table with commas would read as one column with decimal commas.
enum class OneColumn : std::uint8_t { impossible, possible, certain };

OneColumn judge_as_one_column(CsvText& text) {
  bool has_decimal_comma = false;
  bool has_number_without = false;
  text.restart(';');
  while (text.next_row()) {
    const std::string& cell = text.cells().front();
    const bool has_comma = cell.find(',') != std::string::npos;
    const bool is_number = text.cells().size() == 1 && text.number(cell) &&
                           !cell.starts_with(',') && !cell.ends_with(',');
    // Above the data, a comma shows a header of several columns, or rows of more than two.
    if (!is_number && (has_decimal_comma || has_number_without || has_comma)) {
      return OneColumn::impossible;
    }
    has_decimal_comma |= is_number && has_comma;
    has_number_without |= is_number && !has_comma;
  }
  if (!has_decimal_comma) {
    return OneColumn::impossible;
  }
  return has_number_without ? OneColumn::certain : OneColumn::possible;
}

NumberTable read_with_separator(CsvText& text, char separator) {
  text.restart(separator);
  return read_number_table(text);
}

/// Rows such as "0,5" are one number or two. If both would fit a known shape, a single name above
/// them speaks for one.
Array read_one_or_two_columns(CsvText& text, const ArrayNeeds& needs) {
  const NumberTable two_columns = read_with_separator(text, ',');
  if (!needs.fits) {
    return read_likeliest(two_columns, needs);
  }
  const NumberTable one_column = read_with_separator(text, ';');
  std::optional<Array> one = find_fitting(one_column, needs);
  std::optional<Array> two = find_fitting(two_columns, needs);
  if (one && (!two || one_column.heading_rows > 0)) {
    return std::move(*one);
  }
  if (one && two) {
    two->notes().warnings.push_back(fmt::format(
        "The commas in {} are taken to separate two columns, but they may be decimal commas. To "
        "make sure, start the table with a header of names.",
        quote(two_columns.start.file)));
  }
  return two ? std::move(*two) : read_likeliest(two_columns, needs);
}

class CsvFormat : public ArrayFormat {
 public:
  /// Text has no signature, so this is the format that remains when no other fits.
  bool recognises(std::string_view /*bytes*/) const override { return false; }

  Array read(std::string_view bytes, const std::string& file) const override {
    return read_for({}, bytes, file);
  }

  Array read_for(const ArrayNeeds& needs, std::string_view bytes,
                 const std::string& file) const override {
    CsvText text(bytes, file);
    const char separator = text.separator();
    const OneColumn one_column =
        separator == ',' ? judge_as_one_column(text) : OneColumn::impossible;
    if (one_column == OneColumn::possible) {
      return read_one_or_two_columns(text, needs);
    }
    return read_likeliest(
        read_with_separator(text, one_column == OneColumn::certain ? ';' : separator), needs);
  }
};

const Registration<ArrayFormat, CsvFormat> csv_array_registration(
    "csv", "A table with one row for each sample");

}  // namespace
}  // namespace spikeloom
