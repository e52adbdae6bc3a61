#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/input_stream.hpp"

namespace spikeloom::events {

/// The lines of text with which a binary recording starts.
struct TextHeader {
  std::vector<std::string> lines;  ///< Trimmed, in lower case, and without their marker.
  std::size_t size = 0;            ///< In bytes.
  /// A table that was exported from a recording may keep its header as comments.
  bool is_followed_by_text = false;

  /// The rest of the first line that starts with `key`.
  std::optional<std::string_view> find(std::string_view key) const;
};

/// The lines that start with `marker`, such as "#". They stay in the stream.
TextHeader peek_header(InputStream& stream, std::string_view marker);

/// A sensor's width or height as a header gives it, or 0 if it is none.
std::int64_t parse_extent(std::string_view text);

}  // namespace spikeloom::events
