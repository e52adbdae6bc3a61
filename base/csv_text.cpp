#include "base/csv_text.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "base/text_encoding.hpp"

namespace spikeloom {
namespace {

bool is_skipped(std::string_view line) {
  const bool is_comment = line.starts_with('#') && !starts_with_failed_formula(line);
  return is_comment || line.starts_with("sep=") || line.starts_with("```");
}

/// Takes one row off the front of `text`. A cell that starts with a quote runs to the closing one,
/// over separators and line ends.
std::vector<std::string> take_row(std::string_view& text, char separator) {
  std::vector<std::string> cells;
  std::string cell;
  const auto finish_cell = [&] {
    if (separator != ' ' || !cell.empty()) {
      cells.emplace_back(trim(cell));
    }
    cell.clear();
  };
  std::size_t next = 0;
  for (bool follows_quote = false; next < text.size() && text[next] != '\n'; ++next) {
    const bool opens = text[next] == '"' && (follows_quote || trim(cell).empty());
    const std::size_t closing = opens ? text.find('"', next + 1) : std::string_view::npos;
    if (closing != std::string_view::npos) {
      // Two quotes in a row stand for one.
      cell.append(follows_quote ? "\"" : "").append(text.substr(next + 1, closing - next - 1));
      next = closing;
    } else if (text[next] == separator) {
      finish_cell();
    } else {
      cell += text[next];
    }
    follows_quote = closing != std::string_view::npos;
  }
  finish_cell();
  text.remove_prefix(std::min(next + 1, text.size()));
  while (!cells.empty() && cells.back().empty()) {
    cells.pop_back();
  }
  return cells;
}

/// "1,304" may be over a thousand, but "0,304" and "1,30" cannot.
bool may_group_thousands(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  return cell.size() - comma == std::string_view(",000").size() && !cell.starts_with("0,") &&
         !cell.starts_with("-0,");
}

std::optional<double> parse_cell(const std::string& cell, char separator) {
  const std::size_t comma = cell.find(',');
  if (comma == std::string::npos) {
    return parse_real(cell);
  }
  if (separator == ',' && may_group_thousands(cell)) {
    return std::nullopt;
  }
  std::string with_point = cell;
  with_point[comma] = '.';
  return parse_real(with_point);
}

bool quotes_a_decimal_comma(std::string_view text) {
  const std::vector<std::string_view> pieces = split(text, '"');
  for (std::size_t quoted = 1; quoted < pieces.size(); quoted += 2) {
    const std::string cell(pieces[quoted]);
    if (cell.find(',') != std::string::npos && parse_cell(cell, ',')) {
      return true;
    }
  }
  return false;
}

/// How many numbers a separator finds in a row, and then how little else. More is better.
std::pair<std::int64_t, std::int64_t> rate_separator(std::string_view row, char separator) {
  const std::vector<std::string> cells = take_row(row, separator);
  const std::int64_t numbers = std::ranges::count_if(cells, [separator](const std::string& cell) {
    return parse_cell(cell, separator).has_value();
  });
  return {numbers, numbers - std::ssize(cells)};
}

/// Judged on the last row with digits, because a title may hold any punctuation.
char find_separator(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const auto is_data = [](std::string_view line) {
    return !is_skipped(line) && line.find_first_of("0123456789") != std::string_view::npos;
  };
  const auto last = std::find_if(lines.rbegin(), lines.rend(), is_data);
  const std::string_view row = last == lines.rend() ? "" : trim(*last);
  std::optional<char> best;
  for (const char separator : {';', '\t', ',', ' '}) {
    const auto rating = rate_separator(row, separator);
    // Notes have spaces too, so those win over another separator only if all cells are numbers.
    const bool may_win = separator != ' ' || rating.second == 0;
    if (row.find(separator) != std::string_view::npos &&
        (!best || (may_win && rating > rate_separator(row, *best)))) {
      best = separator;
    }
  }
  return best.value_or(',');
}

/// Whether a line within a quoted cell starts as a row of numbers does.
bool swallows_row(const std::string& cell, char separator) {
  const std::vector<std::string_view> lines = split(cell, '\n');
  return lines.size() > 1 &&
         std::any_of(lines.begin() + 1, lines.end(), [separator](std::string_view line) {
           const std::size_t end = line.find(separator);
           return end != std::string_view::npos &&
                  parse_cell(std::string(line.substr(0, end)), separator);
         });
}

}  // namespace

bool starts_with_failed_formula(std::string_view line) {
  constexpr std::array failures{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return std::ranges::any_of(failures,
                             [&](const char* failure) { return line.starts_with(failure); });
}

CsvText::CsvText(std::string_view bytes, std::string file)
    : text_(decode_text(bytes, file)),
      file_(std::move(file)),
      separator_(find_separator(text_)),
      has_decimal_commas_(quotes_a_decimal_comma(text_)) {}

void CsvText::restart(char separator) {
  separator_ = separator;
  position_ = 0;
  lines_read_ = 0;
}

bool CsvText::next_row() {
  cells_.clear();
  comment_.clear();
  bool spans_lines = false;
  while (cells_.empty() && position_ < text_.size()) {
    const std::string_view unread = std::string_view(text_).substr(position_);
    const std::string_view line = unread.substr(0, unread.find('\n'));
    std::string_view rest = unread;
    if (is_skipped(line)) {
      comment_ = line.starts_with('#') ? line.substr(1) : "";
      rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    } else {
      cells_ = take_row(rest, separator_);
    }
    const std::string_view taken = unread.substr(0, unread.size() - rest.size());
    position_ += taken.size();
    row_line_ = lines_read_ + 1;
    lines_read_ += static_cast<int>(std::ranges::count(taken, '\n'));
    spans_lines = taken.size() > line.size() + 1;
  }
  const auto swallows = [this](const std::string& cell) { return swallows_row(cell, separator_); };
  if (spans_lines && separator_ != ' ' && std::ranges::any_of(cells_, swallows)) {
    throw InputError(where(), "a quote opens in this row, and runs on over the next row of numbers",
                     "Close the quote, or remove it.");
  }
  return !cells_.empty();
}

std::vector<std::string> CsvText::cells_of_comment() const {
  std::string_view text = comment_;
  return take_row(text, separator_);
}

std::optional<double> CsvText::number(const std::string& cell) const {
  return parse_cell(cell, has_decimal_commas_ ? ';' : separator_);
}

}  // namespace spikeloom
