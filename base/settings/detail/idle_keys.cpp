#include "base/settings/detail/idle_keys.hpp"

#include <fmt/core.h>

#include "base/text.hpp"

namespace spikeloom {

std::vector<std::string> describe_idle_keys(const IdleKeys& idle) {
  std::vector<std::string> warnings;
  for (const auto& [need, keys] : idle) {
    warnings.push_back(
        fmt::format("Without {}, there is no effect from {}.", need, join(keys, ", ")));
  }
  return warnings;
}

bool is_users_change(DocumentKind kind, const Node& given, const Declaration& declared) {
  const std::optional<double> number = parse_quantity(given.text, Dimension::none);
  const bool is_default = given.text == declared.fallback ||
                          (number && number == parse_quantity(declared.fallback, Dimension::none));
  return given.kind == Node::Kind::scalar && (!is_default || given.overrides) &&
         !is_shipped(kind, given.where);
}

}  // namespace spikeloom
