// The forms in which declarations are published.

#pragma once

#include <span>
#include <string>

#include "base/settings/schema.hpp"

namespace spikeloom {

/// A JSON Schema (draft 7) for a map with these keys. `overrides` has schemas of its own for some,
/// by their name at any depth.
Value to_json_schema(std::span<const Declaration> keys, const Value::Map& overrides = {});

/// A Markdown table, with a row for each nested key too.
std::string to_markdown(std::span<const Declaration> keys);

}  // namespace spikeloom
