#include "importers/arrays/detail/table_reading.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "base/text.hpp"
#include "importers/arrays/detail/table_builder.hpp"
#include "importers/arrays/detail/table_layout.hpp"

namespace spikeloom {
namespace {

using Places = std::vector<std::size_t>;

Places places_from(std::size_t first, std::size_t end) {
  Places places(end - first);
  std::iota(places.begin(), places.end(), first);
  return places;
}

std::vector<double> column_of(const NumberTable& table, std::size_t column, const Places& rows) {
  std::vector<double> numbers;
  numbers.reserve(rows.size());
  for (const std::size_t row : rows) {
    numbers.push_back(table.row(row)[column]);
  }
  return numbers;
}

/// One with such a name and no value twice. Without a header, the first, if it numbers the rows.
std::optional<std::size_t> find_id_column(const NumberTable& table, bool has_numbered_header) {
  if (table.width < 2 || has_numbered_header) {
    return std::nullopt;
  }
  const auto named = std::ranges::find_if(table.names, is_id_name);
  if (named == table.names.end() && !table.names.empty()) {
    return std::nullopt;
  }
  const auto column = static_cast<std::size_t>(named - table.names.begin());
  const std::vector<double> ids = column_of(table, column, places_from(0, table.rows()));
  const bool tells_rows_apart = table.names.empty()
                                    ? ids.size() > 1 && (is_numbering(ids) || is_numbering(ids, 1))
                                    : std::set(ids.begin(), ids.end()).size() == ids.size();
  return tells_rows_apart ? std::optional(column) : std::nullopt;
}

/// "pixel12" as "pixel" and 12. Nothing unless the name ends in its only number.
std::optional<std::pair<std::string, std::int64_t>> split_numbered(const std::string& name) {
  const std::size_t digit = std::min(name.find_first_of("0123456789"), name.size());
  const std::string digits = name.substr(digit);
  const std::optional<std::int64_t> number = parse_integer(digits);
  if (!number || digits.find_first_not_of("0123456789") != std::string::npos) {
    return std::nullopt;
  }
  return std::pair(name.substr(0, digit), *number);
}

struct NumberedColumns {
  Places places;
  std::vector<std::pair<std::int64_t, std::size_t>> columns;  ///< Each with its number.

  std::vector<double> numbers() const {
    std::vector<double> all(columns.size());
    std::ranges::transform(columns, all.begin(), [](const auto& column) { return column.first; });
    return all;
  }

  /// "pm1, pm10, pm25" are names, whose numbers are no order.
  bool are_shuffled() const {
    return !std::ranges::is_sorted(numbers()) &&
           (is_numbering(numbers()) || is_numbering(numbers(), 1));
  }

  /// A model may have been trained on features such as "lag3, lag2, lag1" in that order.
  bool are_places(const std::string& stem) const {
    return stem.empty() ? is_numbering(numbers())
                        : lower_case(stem).starts_with("pix") || lower_case(stem) == "px";
  }
};

/// The columns with one stem are sorted among the places that they have. Returns warnings.
std::vector<std::string> sort_numbered_columns(const std::vector<std::string>& names,
                                               const ArrayNeeds& needs, const std::string& file,
                                               Places& columns) {
  std::map<std::string, NumberedColumns> groups;
  for (std::size_t place = 0; place < columns.size(); ++place) {
    if (const auto parts = split_numbered(names[columns[place]])) {
      groups[parts->first].places.push_back(place);
      groups[parts->first].columns.emplace_back(parts->second, columns[place]);
    }
  }
  std::vector<std::string> warnings;
  for (auto& [stem, group] : groups) {
    if (!group.are_places(stem)) {
      if (!group.are_shuffled()) {
        continue;
      }
      warnings.push_back(
          fmt::format("The columns of {}{} are not in the order of their numbers. They are {}.",
                      quote(file), stem.empty() ? "" : " that start with " + quote(stem),
                      needs.rows_are_samples ? "taken as they stand" : "put in that order"));
      if (needs.rows_are_samples) {
        continue;
      }
    }
    std::ranges::sort(group.columns);
    for (std::size_t member = 0; member < group.places.size(); ++member) {
      columns[group.places[member]] = group.columns[member].second;
    }
  }
  return warnings;
}

std::vector<std::string> names_in(std::span<const double> numbered_header) {
  std::vector<std::string> names;
  for (const double number : numbered_header) {
    names.push_back(fmt::format("{}", number));
  }
  return names;
}

Array select_cells(const NumberTable& table, const Places& rows, const Places& columns) {
  TableBuilder cells(std::ssize(rows), std::ssize(columns));
  for (const std::size_t row : rows) {
    for (const std::size_t column : columns) {
      cells.add(table.row(row)[column]);
    }
  }
  return cells.finish(table.start.file);
}

}  // namespace

bool may_have_numbered_header(const NumberTable& table) {
  const std::vector<double> first = table.first_numbers();
  const bool is_written_apart = table.first_row != NumberTable::FirstRow::like_the_rest &&
                                table.width > 1 && std::ranges::is_sorted(first) &&
                                may_be_names(first);
  return (table.names.empty() || table.notes.has_names_from_comment) && table.rows() > 1 &&
         (is_numbering(first) || are_years(first) || is_written_apart);
}

bool may_have_ids(const NumberTable& table, bool has_numbered_header) {
  return find_id_column(table, has_numbered_header).has_value();
}

Array make_array(const NumberTable& table, TableReading reading, const ArrayNeeds& needs) {
  const std::vector<std::string> names =
      reading.has_numbered_header ? names_in(table.row(0)) : table.names;
  Places rows = places_from(reading.has_numbered_header ? 1 : 0, table.rows());
  Places columns = places_from(0, table.width);
  TableNotes notes = table.notes;
  while (!names.empty() && columns.size() > 1 && is_index_name(names[columns.front()])) {
    notes.row_ids = column_of(table, columns.front(), rows);
    columns.erase(columns.begin());
  }
  const std::optional<std::size_t> ids = find_id_column(table, reading.has_numbered_header);
  if (ids && (reading.drops_ids || !names.empty())) {
    notes.row_ids = column_of(table, *ids, rows);
    notes.has_named_ids = !names.empty();
  }
  if (ids && !reading.drops_ids && !names.empty() && needs.rows_are_samples) {
    notes.warnings.push_back(
        fmt::format("The column {} of {} is taken for data, since the table would be too narrow "
                    "without it. If it only numbers the rows, another column is missing.",
                    quote(names[*ids]), quote(table.start.file)));
  }
  if (ids && reading.drops_ids && columns.size() > 1) {
    std::erase(columns, *ids);
    if (!needs.rows_are_samples) {
      std::ranges::stable_sort(rows, {}, [&](std::size_t row) { return table.row(row)[*ids]; });
    }
  }
  std::vector<std::string> kept_names;
  if (!names.empty()) {
    std::ranges::move(sort_numbered_columns(names, needs, table.start.file, columns),
                      std::back_inserter(notes.warnings));
    std::ranges::transform(columns, std::back_inserter(kept_names),
                           [&](std::size_t column) { return names[column]; });
  }
  Array array = select_cells(table, rows, columns);
  array.name_columns(std::move(kept_names));
  array.notes() = std::move(notes);
  return array;
}

}  // namespace spikeloom
