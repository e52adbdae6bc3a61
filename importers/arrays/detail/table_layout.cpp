#include "importers/arrays/detail/table_layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "base/text.hpp"

namespace spikeloom {
namespace {

struct TextRow {
  std::vector<std::string> cells;
  /// For each cell: whether it stands where a number should, even if it is a missing one.
  std::vector<bool> is_value;
  std::vector<double> numbers;
  std::vector<std::string> comment;
  Location where;

  bool has_values() const { return std::ranges::count(is_value, true) > 0; }
};

/// As programs write a missing number. "nA" is a unit.
bool is_missing_value(const std::string& cell) {
  static const std::vector<std::string_view> words =
      split("nan -nan n/a <na> null none inf -inf +inf infinity -infinity", ' ');
  return cell == "NA" || starts_with_failed_formula(cell) ||
         std::ranges::count(words, lower_case(cell)) > 0;
}

/// Enough to tell the columns apart.
std::vector<TextRow> read_first_rows(CsvText& table) {
  constexpr std::size_t enough = 100;
  std::vector<TextRow> rows;
  for (std::size_t with_values = 0; with_values < enough && table.next_row();) {
    TextRow row{
        .cells = table.cells(), .comment = table.cells_of_comment(), .where = table.where()};
    for (const std::string& cell : row.cells) {
      const std::optional<double> value = value_of_cell(table, cell);
      row.is_value.push_back(value || is_missing_value(cell));
      if (value) {
        row.numbers.push_back(*value);
      }
    }
    with_values += row.has_values() ? 1 : 0;
    rows.push_back(std::move(row));
  }
  table.restart(table.separator());
  return rows;
}

/// One slip of the finger must not turn a column of numbers into notes, so most cells must be
/// words.
bool is_text_column(std::span<const TextRow> body, std::size_t column) {
  std::size_t values = 0;
  std::size_t words = 0;
  for (const TextRow& row : body) {
    if (column < row.cells.size() && !row.cells[column].empty()) {
      ++(row.is_value[column] ? values : words);
    }
  }
  return values == 0 || words > values;
}

/// Columns may be named by numbers, as pandas does to those without a name. Here they stand beside
/// a name, or beside the empty corner above an index.
bool is_numbered_header(const TextRow& row, std::size_t names) {
  constexpr std::size_t too_few_to_tell = 2;
  if (names == 0 || row.numbers.empty() || !may_be_names(row.numbers)) {
    return false;
  }
  const auto is_label = [](const std::string& cell) { return lower_case(cell) == "label"; };
  const bool is_plain = is_index_name(row.cells.front()) || is_id_name(row.cells.front()) ||
                        std::ranges::any_of(row.cells, is_label);
  return is_plain || (row.numbers.size() > too_few_to_tell && is_numbering(row.numbers));
}

/// Nor must it turn a row of data into a header, so at least half of its cells must be words.
bool is_heading(const TextRow& row, const std::vector<bool>& is_text, bool follows_header) {
  std::size_t values = 0;
  std::size_t names = 0;
  for (std::size_t column = 0; column < row.cells.size(); ++column) {
    if (column >= is_text.size() || !is_text[column]) {
      ++(row.is_value[column] ? values : names);
    }
  }
  const bool names_years = !row.is_value.front() && are_years(row.numbers);
  return !row.has_values() || values <= names ||
         (!follows_header && (is_numbered_header(row, names) || names_years));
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

/// Null if there is none.
const TextRow* find_header(std::span<const TextRow> headings) {
  const TextRow* header = nullptr;
  for (const TextRow& row : headings) {
    if (header == nullptr || header->cells.size() < row.cells.size() || !holds_units(row.cells)) {
      header = &row;
    }
  }
  return header;
}

/// A header with numbers in it may be data with slips.
void check_header(const TextRow& header, std::vector<std::string>& warnings) {
  if (header.numbers.empty() || is_numbered_header(header, 1)) {
    return;
  }
  if (header.cells.size() == 2) {
    throw InputError(header.where,
                     fmt::format("{} and {} may be a header, or data of which one is not a number",
                                 quote(header.cells.front()), quote(header.cells.back())),
                     "Write two names or two numbers, or start a title with '#'.");
  }
  warnings.push_back(fmt::format("Line {} of {} is taken for a header, although it holds numbers.",
                                 header.where.line, quote(header.where.file)));
}

/// The last cells of a row may be left out where they are notes.
bool names_columns(const std::vector<std::string>& names, const TextRow& first_data,
                   std::span<const TextRow> body) {
  for (std::size_t column = first_data.cells.size(); column < names.size(); ++column) {
    if (!is_text_column(body, column)) {
      return false;
    }
  }
  return names.size() >= first_data.cells.size();
}

std::vector<bool> find_text_columns(std::span<const TextRow> body, std::size_t width) {
  std::vector<bool> is_text(width);
  for (std::size_t column = 0; column < width; ++column) {
    is_text[column] = is_text_column(body, column);
  }
  return is_text;
}

}  // namespace

TableLayout find_layout(CsvText& table) {
  const std::vector<TextRow> rows = read_first_rows(table);
  const std::span body(std::ranges::find_if(rows, &TextRow::has_values), rows.end());
  std::size_t widest = 0;
  for (const TextRow& row : body) {
    widest = std::max(widest, row.cells.size());
  }
  const std::vector<bool> is_text = find_text_columns(body, widest);
  auto first_data = rows.begin();
  for (bool has_header = false;
       first_data != rows.end() && is_heading(*first_data, is_text, has_header); ++first_data) {
    has_header |= first_data->cells.size() >= widest;
  }
  if (first_data == rows.end()) {
    throw InputError({table.where().file}, "the file has no rows of numbers",
                     "Give an IDX, .npy or CSV file of numbers, with one row for each sample. A "
                     "class is the number of its output, from 0, and not its name.");
  }
  const std::span data(first_data, rows.end());
  TableLayout layout{.heading_rows = rows.size() - data.size()};
  const TextRow* header = find_header({rows.begin(), first_data});
  const auto is_number = [&](const std::string& cell) { return table.number(cell).has_value(); };
  if (header != nullptr && names_columns(header->cells, *first_data, data)) {
    check_header(*header, layout.warnings);
    layout.header = header->cells;
  } else if (first_data->comment.size() == first_data->cells.size() &&
             std::ranges::none_of(first_data->comment, is_number)) {
    layout.header = first_data->comment;
    layout.is_header_a_comment = true;
  }
  layout.is_text = layout.header.empty() ? std::vector<bool>(first_data->cells.size())
                                         : find_text_columns(data, layout.header.size());
  return layout;
}

std::optional<double> value_of_cell(const CsvText& table, const std::string& cell) {
  if (const std::optional<double> number = table.number(cell)) {
    return number;
  }
  const std::string word = lower_case(cell);
  if (word != "true" && word != "false") {
    return std::nullopt;
  }
  return word == "true" ? 1 : 0;
}

bool is_numbering(std::vector<double> numbers, double first) {
  std::ranges::sort(numbers);
  return std::ranges::all_of(numbers, [&first](double number) { return number == first++; });
}

bool are_years(const std::vector<double>& numbers) {
  constexpr std::size_t too_few_to_tell = 2;
  if (numbers.size() <= too_few_to_tell) {
    return false;
  }
  const auto [first, last] = std::ranges::minmax(numbers);
  if (first < 1900 || last > 2100 || !may_be_names(numbers)) {
    return false;
  }
  const double step = (last - first) / static_cast<double>(numbers.size() - 1);
  return std::ranges::all_of(
      numbers, [&, start = first](double year) { return std::fmod(year - start, step) == 0; });
}

bool may_be_names(const std::vector<double>& numbers) {
  const auto is_whole = [](double number) { return number == std::floor(number); };
  return std::ranges::all_of(numbers, is_whole) &&
         std::set(numbers.begin(), numbers.end()).size() == numbers.size();
}

bool is_index_name(const std::string& name) {
  return name.empty() || name.starts_with("Unnamed: ");
}

bool is_id_name(const std::string& name) {
  static const std::vector<std::string_view> usual =
      split("id index idx row sample imageid neuron", ' ');
  return std::ranges::count(usual, lower_case(name)) > 0 || lower_case(name).ends_with("_id");
}

}  // namespace spikeloom
