#include "base/csv_text.hpp"

#include <algorithm>
#include <array>

#include "base/text.hpp"
#include "base/text_encoding.hpp"

namespace spikeloom {
namespace {

bool is_skipped(std::string_view line) {
  const bool is_comment = line.starts_with('#') && !starts_with_failed_formula(line);
  return is_comment || line.starts_with("sep=");
}

/// Judged on the last row of numbers, because a title may hold any punctuation.
char find_separator(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const auto is_data = [](std::string_view line) {
    return !is_skipped(line) && line.find_first_of("0123456789") != std::string_view::npos;
  };
  const auto last = std::find_if(lines.rbegin(), lines.rend(), is_data);
  const std::string_view row = last == lines.rend() ? "" : trim(*last);
  for (const char separator : {';', '\t', ',', ' '}) {
    if (row.find(separator) != std::string_view::npos) {
      return separator;
    }
  }
  return ',';
}

}  // namespace

bool starts_with_failed_formula(std::string_view line) {
  constexpr std::array failures{"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return std::ranges::any_of(failures,
                             [&](const char* failure) { return line.starts_with(failure); });
}

CsvText::CsvText(std::string_view bytes, std::string file)
    : text_(decode_text(bytes, file)), file_(std::move(file)), separator_(find_separator(text_)) {}

bool CsvText::next_row() {
  cells_.clear();
  while (cells_.empty() && position_ < text_.size()) {
    const std::size_t end = std::min(text_.find('\n', position_), text_.size());
    const std::string_view line = std::string_view(text_).substr(position_, end - position_);
    position_ = end + 1;
    ++line_;
    if (!is_skipped(line)) {
      split_row(line);
    }
  }
  return !cells_.empty();
}

void CsvText::split_row(std::string_view line) {
  std::string cell;
  const auto finish_cell = [&] {
    if (separator_ != ' ' || !cell.empty()) {
      cells_.emplace_back(trim(cell));
    }
    cell.clear();
  };
  bool in_quotes = false;
  for (const char letter : line) {
    if (letter == '"') {
      in_quotes = !in_quotes;
    } else if (letter == separator_ && !in_quotes) {
      finish_cell();
    } else {
      cell += letter;
    }
  }
  finish_cell();
  while (!cells_.empty() && cells_.back().empty()) {
    cells_.pop_back();
  }
}

std::optional<double> CsvText::number(const std::string& cell) const {
  if (separator_ == ',' || cell.find(',') == std::string::npos) {
    return parse_real(cell);
  }
  std::string with_point = cell;
  std::ranges::replace(with_point, ',', '.');
  return parse_real(with_point);
}

}  // namespace spikeloom
