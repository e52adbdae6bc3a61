#pragma once

#include <optional>
#include <string>
#include "base/value.hpp"

namespace spikeloom {

/// Indented, and ending in a newline.
std::string to_json(const Value& value);
/// On one line, and safe inside an HTML script element.
std::string to_script_json(const Value& value);
/// Nothing if the text is not JSON.
std::optional<Value> from_json(std::string_view text);
/// Whether the `format_version` of a stored file's content is this one.
bool has_format_version(const Value& content, int version);

}  // namespace spikeloom
