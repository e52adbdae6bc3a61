#include "importers/events/detail/text_header.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace spikeloom::events {
namespace {

bool is_header_text(char byte) {
  return static_cast<unsigned char>(byte) >= ' ' || byte == '\t' || byte == '\r';
}

/// The header's line at the start of `rest`, or nothing. Not every header has a last line that says
/// so, and the first event may start with the marker by chance.
std::string_view header_line(std::string_view rest, std::string_view marker) {
  const auto length =
      static_cast<std::size_t>(std::ranges::find_if_not(rest, is_header_text) - rest.begin());
  if (!rest.starts_with(marker) || length == rest.size() || rest[length] != '\n') {
    return {};
  }
  const bool is_bare = length == marker.size();
  return is_bare && !rest.substr(length + 1).starts_with(marker) ? "" : rest.substr(0, length + 1);
}

}  // namespace

std::optional<std::string_view> TextHeader::find(std::string_view key) const {
  for (const std::string_view line : lines) {
    if (line.starts_with(key)) {
      return trim(line.substr(key.size()));
    }
  }
  return std::nullopt;
}

TextHeader peek_header(InputStream& stream, std::string_view marker) {
  constexpr std::size_t longest_line = 1 << 16;
  constexpr std::size_t longest_header = 1 << 24;  // jAER writes all of its preferences there.
  TextHeader header;
  while (header.size < longest_header) {
    const std::string_view line =
        header_line(stream.peek(header.size + longest_line).substr(header.size), marker);
    if (line.empty()) {
      break;
    }
    header.size += line.size();
    const std::string_view text = line.substr(marker.size());
    const std::string& last =
        header.lines.emplace_back(lower_case(trim(text.substr(0, text.find_first_of("\r\n")))));
    if (last == "end" || last == "!end-header" || last == "end of ascii header") {
      break;
    }
  }
  const std::string_view next = stream.peek(header.size + 64).substr(header.size);
  header.is_followed_by_text = !next.empty() && std::ranges::all_of(next, [](char byte) {
    return byte == '\n' || (is_header_text(byte) && static_cast<unsigned char>(byte) < 0x80);
  });
  return header;
}

std::int64_t parse_extent(std::string_view text) {
  const std::int64_t extent = parse_integer(trim(text)).value_or(0);
  return extent > 0 && extent <= 1 << 16 ? extent : 0;
}

}  // namespace spikeloom::events
