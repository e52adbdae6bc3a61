#pragma once

#include <string>

#include "base/settings/node.hpp"

namespace spikeloom {

/// In bytes, with its aliases expanded.
inline constexpr std::size_t largest_yaml = std::size_t{64} << 20;

/// Parses the text of a YAML file. A dotted key stands for nested maps, and `<<` merges other maps
/// in. Repeated keys are errors, and so is a document that is absurdly deep or large once its
/// aliases are expanded.
Node parse_yaml(const std::string& text, const std::string& file);

/// Parses "mesh.width=4" into the maps that it stands for. `origin` is what messages call it.
Node parse_assignment(const std::string& assignment, const std::string& origin);

/// Text as it has to be written inside braces to be read back the same.
std::string yaml_scalar(const std::string& text);

/// A node on one line, as the value of an assignment.
std::string to_flow(const Node& node);

}  // namespace spikeloom
