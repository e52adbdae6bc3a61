#include "base/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numeric>

namespace spikeloom {
namespace {

/// Japanese and Chinese keyboards type wide forms of digits and signs, which start at U+FF01.
constexpr std::string_view wide_form = "\xEF\xBC";

std::string narrowed(std::string text) {
  for (std::size_t at = 0;
       (at = text.find(wide_form, at)) != std::string::npos && at + 2 < text.size(); ++at) {
    text.replace(at, 3, 1, static_cast<char>((text[at + 2] & 0x3F) + ' '));
  }
  return text;
}

template <typename Number>
std::optional<Number> parse_whole(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc{} && end == text.data() + text.size()) {
    return number;
  }
  const std::string narrow = narrowed(std::string(text));
  return narrow == text ? std::nullopt : parse_whole<Number>(narrow);
}

std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t replace = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({replace, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

std::optional<std::string> nearest(std::string_view name, const std::vector<std::string>& valid) {
  const std::string typed = lower_case(name);
  std::optional<std::string> best;
  std::size_t best_distance = std::max<std::size_t>(typed.size() / 2, 2) + 1;
  for (const std::string& candidate : valid) {
    std::size_t distance = edit_distance(typed, lower_case(candidate));
    if (typed.size() > 2 && candidate.find(typed) != std::string::npos) {
      distance = std::min<std::size_t>(distance, 2);  // "memory" for "data_memory"
    }
    if (candidate.starts_with(typed + "_") && candidate.size() <= typed.size() + 3) {
      distance = 1;  // "energy" for "energy_j"
    }
    if (distance < best_distance) {
      best = candidate;
      best_distance = distance;
    }
  }
  return best;
}

}  // namespace

std::string_view trim(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string_view::npos) {
    return {};
  }
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = text.find(separator); end != std::string_view::npos;
       end = text.find(separator)) {
    parts.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  parts.push_back(text);
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string joined;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    joined.append(i == 0 ? "" : separator).append(parts[i]);
  }
  return joined;
}

std::string quote(std::string_view text) {
  constexpr std::size_t longest = 100;
  std::string quoted = "'";
  for (const char letter : text.substr(0, longest)) {
    if (std::iscntrl(static_cast<unsigned char>(letter)) != 0) {
      quoted += fmt::format("\\x{:02x}", static_cast<int>(letter));
    } else {
      quoted += letter;
    }
  }
  return quoted + (text.size() > longest ? "...'" : "'");
}

std::string with_commas(std::uint64_t number) {
  std::string digits = std::to_string(number);
  for (std::size_t end = digits.size(); end > 3; end -= 3) {
    digits.insert(end - 3, ",");
  }
  return digits;
}

std::string format_count(std::uint64_t count, std::string_view noun, std::string_view plural) {
  if (count == 1) {
    return fmt::format("1 {}", noun);
  }
  return plural.empty() ? fmt::format("{} {}s", with_commas(count), noun)
                        : fmt::format("{} {}", with_commas(count), plural);
}

std::optional<double> parse_real(std::string_view text) {
  const std::optional<double> number = parse_whole<double>(text);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  if (const auto integer = parse_whole<std::int64_t>(text)) {
    return integer;
  }
  const std::optional<double> real = parse_real(text);
  if (!real || *real != std::floor(*real) || std::abs(*real) > 0x1p53) {
    return std::nullopt;
  }
  return static_cast<std::int64_t>(*real);
}

std::string suggest(std::string_view name, const std::vector<std::string>& valid) {
  std::string choices = fmt::format("Choose from: {}.", join(valid, ", "));
  if (const auto best = nearest(name, valid)) {
    return fmt::format("Did you mean '{}'? {}", *best, choices);
  }
  return choices;
}

}  // namespace spikeloom
