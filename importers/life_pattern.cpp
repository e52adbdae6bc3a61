#include "importers/life_pattern.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cstdlib>

#include "base/error.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

/// Far larger than any board, and small enough that sums of coordinates cannot overflow.
constexpr std::int64_t farthest = 1'000'000'000;

struct Line {
  std::string_view text;
  Location where;
};

using Lines = std::vector<Line>;
using Runs = std::vector<CellRun>;

void check_rule(std::string_view rule, const Line& line) {
  std::string plain = lower_case(rule);
  std::erase_if(plain, [](char letter) { return letter == ' ' || letter == '/'; });
  // A third part, as in B3/S2/3, is the number of states of a Generations rule.
  const bool has_two_parts = std::ranges::count(rule, '/') <= 1;
  const bool is_conway = plain == "b3s23" || plain == "s23b3" || plain == "life" ||
                         plain == "conway" || trim(rule) == "23/3";
  if (!is_conway || !has_two_parts) {
    throw InputError(line.where, "the pattern is for the rule " + quote(trim(rule)),
                     "The network computes only Conway's rule, B3/S23, with dead edges.");
  }
}

[[noreturn]] void reject_letter(const Line& line, std::size_t index, std::string_view expected) {
  throw InputError({line.where.file, line.where.line, static_cast<int>(index + 1)},
                   "unexpected " + quote(line.text.substr(index, 1)), expected);
}

/// Reads "x y".
CellRun read_point(std::string_view text, const Line& line) {
  text = trim(text);
  const std::size_t gap = std::min(text.find_first_of(" \t"), text.size());
  const std::int64_t x = parse_integer(text.substr(0, gap)).value_or(farthest);
  const std::int64_t y = parse_integer(text.substr(gap)).value_or(farthest);
  if (std::min(x, y) <= -farthest || std::max(x, y) >= farthest) {
    throw InputError(line.where, quote(text) + " is not a cell's position",
                     "Write two whole numbers below a billion, x and then y.");
  }
  return {y, {x, x + 1}};
}

void read_picture_row(const Line& line, const CellRun& start, Runs& runs) {
  for (std::size_t i = 0; i < line.text.size(); ++i) {
    const std::int64_t column = start.columns.begin + static_cast<std::int64_t>(i);
    if (std::string_view("Oo*").find(line.text[i]) != std::string_view::npos) {
      runs.push_back({start.row, {column, column + 1}});
    } else if (line.text[i] != '.') {
      reject_letter(line, i, "Draw dead cells as '.' and live ones as 'O' or '*'.");
    }
  }
}

/// Plaintext is one picture. Life 1.05 has several, each placed by a "#P x y" line.
Runs read_pictures(const Lines& lines, bool is_life_105) {
  Runs runs;
  CellRun start;
  for (const Line& line : lines) {
    if (is_life_105 && line.text.starts_with("#P")) {
      start = line.text.size() == 2 ? CellRun{} : read_point(line.text.substr(2), line);
    } else if (is_life_105 && line.text.starts_with("#R")) {
      check_rule(line.text.substr(2), line);
    } else if (line.text.find_first_of("#!") != 0 && !(is_life_105 && line.text.empty())) {
      read_picture_row(line, start, runs);
      ++start.row;
    }
  }
  return runs;
}

Runs read_life_106(const Lines& lines) {
  Runs runs;
  for (const Line& line : lines) {
    if (!line.text.empty() && !line.text.starts_with('#')) {
      runs.push_back(read_point(line.text, line));
    }
  }
  return runs;
}

class RleReader {
 public:
  Runs read(const Lines& lines) {
    for (const Line& line : lines) {
      if (line.text.starts_with("#r ")) {
        check_rule(line.text.substr(2), line);
      } else if (line.text.find('=') != std::string_view::npos &&
                 line.text.find_first_of("xX") == 0) {
        read_header(line);
      } else if (!line.text.starts_with('#') && read_cells(line)) {
        return std::move(runs_);
      }
    }
    throw InputError(lines.back().where, "the pattern has no '!' at its end",
                     "The file may be cut short. If it is whole, add the '!'.");
  }

 private:
  static void read_header(const Line& line) {
    const std::size_t equals = line.text.find('=', lower_case(line.text).find("rule"));
    if (equals != std::string_view::npos) {
      check_rule(line.text.substr(equals + 1), line);
    }
  }

  /// Returns true at the end of the pattern.
  bool read_cells(const Line& line) {
    for (std::size_t i = 0; i < line.text.size(); ++i) {
      const int letter = std::tolower(static_cast<unsigned char>(line.text[i]));
      if (letter == '!') {
        return true;
      }
      if (std::isdigit(letter) != 0 && count_ < farthest) {
        count_ = 10 * count_ + (letter - '0');
      } else if (std::isspace(letter) == 0 && !apply(letter)) {
        reject_letter(line, i, "RLE has counts, 'b' for dead, 'o' for live, '$' and a final '!'.");
      }
    }
    return false;
  }

  bool apply(int tag) {
    const std::int64_t count = std::max<std::int64_t>(count_, 1);
    count_ = 0;
    if (tag == '$') {
      row_ += count;
      column_ = 0;
      return true;
    }
    const bool is_live = tag == 'o' || tag == 'a';
    if (is_live) {
      runs_.push_back({row_, {column_, column_ + count}});
    }
    column_ += count;
    return is_live || tag == 'b' || tag == '.';
  }

  Runs runs_;
  std::int64_t row_ = 0;
  std::int64_t column_ = 0;
  std::int64_t count_ = 0;
};

Runs read_any_format(const Lines& lines) {
  const auto first =
      std::ranges::find_if(lines, [](const Line& line) { return !line.text.empty(); });
  const std::string heading = first == lines.end() ? "" : lower_case(first->text);
  if (heading.empty() || heading.starts_with("[m2]") || heading.starts_with("#mcell")) {
    throw InputError({lines.front().where.file}, "this is not a pattern in a format that is read",
                     "Save it as RLE, plaintext (.cells), Life 1.05 or Life 1.06.");
  }
  if (heading.starts_with("#life 1.06")) {
    return read_life_106(lines);
  }
  if (heading.starts_with("#life 1.05")) {
    return read_pictures(lines, true);
  }
  const bool is_rle = std::ranges::any_of(lines, [](const Line& line) {
    return line.text.find_first_of("#!") != 0 &&
           line.text.find_first_of("=$!") != std::string_view::npos;
  });
  return is_rle ? RleReader().read(lines) : read_pictures(lines, false);
}

}  // namespace

LifePattern read_life_pattern(std::string_view text, const std::string& file) {
  Lines lines;
  for (const std::string_view line : split(text, '\n')) {
    lines.push_back({trim(line), {file, static_cast<int>(lines.size() + 1)}});
  }
  LifePattern pattern{.runs = read_any_format(lines)};
  if (pattern.runs.empty()) {
    return pattern;
  }
  std::int64_t top = pattern.runs.front().row;
  std::int64_t left = pattern.runs.front().columns.begin;
  for (const CellRun& run : pattern.runs) {
    top = std::min(top, run.row);
    left = std::min(left, run.columns.begin);
  }
  for (CellRun& run : pattern.runs) {
    run = {run.row - top, {run.columns.begin - left, run.columns.end - left}};
    pattern.height = std::max(pattern.height, run.row + 1);
    pattern.width = std::max(pattern.width, run.columns.end);
  }
  return pattern;
}

}  // namespace spikeloom
