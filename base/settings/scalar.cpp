#include "base/settings/scalar.hpp"

#include <fmt/core.h>

#include <charconv>
#include <filesystem>
#include "base/confinement.hpp"
#include "base/settings/detail/reference_point.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

[[noreturn]] void reject(const Node& node, std::string_view name, std::string_view remedy) {
  throw InputError(node.where, fmt::format("'{}' cannot be {}", name, quote(node.text)), remedy);
}

/// YAML's core schema has 0x1F and 0o17 beside decimals.
std::optional<std::int64_t> parse_yaml_integer(std::string_view text) {
  if (!text.starts_with("0x") && !text.starts_with("0o")) {
    return parse_integer(text);
  }
  const char* const end = text.data() + text.size();
  std::int64_t number = 0;
  const auto [stop, error] = std::from_chars(text.data() + 2, end, number, text[1] == 'x' ? 16 : 8);
  return error == std::errc() && stop == end && text[2] != '-' ? std::optional(number)
                                                               : std::nullopt;
}

}  // namespace

std::string describe(Bounds<std::int64_t> bounds) {
  return fmt::format("{} to {}", bounds.least, bounds.most);
}

std::string describe(Bounds<double> bounds, Dimension dimension) {
  return fmt::format("{} to {}", format_quantity(bounds.least, dimension),
                     format_quantity(bounds.most, dimension));
}

const std::string& read_text(const Node& node, std::string_view name) {
  if (node.kind != Node::Kind::scalar || node.text.empty()) {
    throw InputError(node.where, fmt::format("'{}' needs a single value", name),
                     "Write one value here, not a list, a map or empty text.");
  }
  return node.text;
}

FileName read_file_name(const Node& node, std::string_view name) {
  FileName file{std::filesystem::path(node.folder) / read_text(node, name), node.where};
  check_may_read(file);
  return file;
}

bool read_flag(const Node& node, std::string_view name) {
  const std::string word = lower_case(read_text(node, name));
  if (word == "true" || word == "yes" || word == "on" || word == "1") {
    return true;
  }
  if (word == "false" || word == "no" || word == "off" || word == "0") {
    return false;
  }
  reject(node, name, "Write true or false.");
}

std::size_t read_choice(const Node& node, std::string_view name,
                        const std::vector<std::string>& choices) {
  const std::string word = lower_case(read_text(node, name));
  for (std::size_t index = 0; index < choices.size(); ++index) {
    if (choices[index] == word) {
      return index;
    }
  }
  reject(node, name, suggest(word, choices));
}

std::int64_t read_integer(const Node& node, std::string_view name, Bounds<std::int64_t> bounds) {
  const std::optional<std::int64_t> number = parse_yaml_integer(read_text(node, name));
  if (!number || *number < bounds.least || *number > bounds.most) {
    reject(node, name, fmt::format("Write a whole number from {}.", describe(bounds)));
  }
  return *number;
}

double read_quantity(const Node& node, std::string_view name, Dimension dimension,
                     Bounds<double> bounds) {
  const std::optional<double> value = parse_quantity(read_text(node, name), dimension);
  if (!value) {
    const bool has_comma = node.text.find(',') != std::string::npos;
    reject(node, name,
           fmt::format("Write the {} like {}{}.", name_of(dimension), examples_of(dimension),
                       has_comma ? ", with a decimal point and no commas" : ""));
  }
  if (*value < bounds.least || *value > bounds.most) {
    reject(node, name, fmt::format("Choose a value from {}.", describe(bounds, dimension)));
  }
  return *value;
}

Cost read_cost(const Node& node, std::string_view name, Dimension dimension,
               Bounds<double> bounds) {
  std::string_view text = read_text(node, name);
  Cost cost{.source = "assumed"};
  if (const std::size_t bracket = text.find('(');
      bracket != std::string_view::npos && text.ends_with(')')) {
    cost.source = trim(text.substr(bracket + 1, text.size() - bracket - 2));
    text = trim(text.substr(0, bracket));
  }
  if (text.find(") at ") != std::string_view::npos) {
    reject(node, name, "Put the source last, as in '1 pJ at 0.8 V (source)'.");
  }
  constexpr std::string_view at = " at ";
  if (const std::size_t place = text.find(at); place != std::string_view::npos) {
    cost.at = read_reference_point(text.substr(place + at.size()), node.where, name);
    text = trim(text.substr(0, place));
  }
  Node figure = node;
  figure.text = text;
  cost.value = read_quantity(figure, name, dimension, bounds);
  return cost;
}

}  // namespace spikeloom
