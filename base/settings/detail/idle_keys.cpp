#include "base/settings/detail/idle_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/text.hpp"

namespace spikeloom {
namespace {

constexpr std::string_view before_idle_keys = ", there is no effect from ";

}  // namespace

std::vector<std::string> describe_idle_keys(const IdleKeys& idle) {
  std::vector<std::string> warnings;
  for (const auto& [need, keys] : idle) {
    warnings.push_back(fmt::format("Without {}{}{}.", need, before_idle_keys, join(keys, ", ")));
  }
  return warnings;
}

bool calls_key_idle(std::string_view warning, std::string_view key) {
  const std::size_t start = warning.find(before_idle_keys);
  if (start == std::string_view::npos) {
    return false;
  }
  warning.remove_prefix(start + before_idle_keys.size());
  warning.remove_suffix(1);
  return std::ranges::count(split(warning, ','), key, trim) > 0;
}

bool is_users_change(DocumentKind kind, const Node& given, const Declaration& declared) {
  // Such a map is one setting, whose keys have no declarations of their own.
  if (given.kind == Node::Kind::map && declared.accepts == "map") {
    return std::ranges::any_of(
        given.children, [kind](const Node& entry) { return !is_shipped(kind, entry.where); });
  }
  const std::optional<double> number = parse_quantity(given.text, Dimension::none);
  const bool is_default = given.text == declared.fallback ||
                          (number && number == parse_quantity(declared.fallback, Dimension::none));
  return given.kind == Node::Kind::scalar && (!is_default || given.overrides) &&
         !is_shipped(kind, given.where);
}

}  // namespace spikeloom
