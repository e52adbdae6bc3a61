#include "base/text_encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>

#include "base/detail/file_kinds.hpp"
#include "base/error.hpp"

namespace spikeloom {
namespace {

using namespace std::string_view_literals;

struct ByteOrderMark {
  std::string_view bytes;
  const char* encoding;
};

// UTF-32LE goes before UTF-16LE, whose mark is the start of its own.
constexpr std::array byte_order_marks = {
    ByteOrderMark{"\xEF\xBB\xBF"sv, "UTF-8"},    ByteOrderMark{"\xFF\xFE\0\0"sv, "UTF-32LE"},
    ByteOrderMark{"\0\0\xFE\xFF"sv, "UTF-32BE"}, ByteOrderMark{"\xFF\xFE"sv, "UTF-16LE"},
    ByteOrderMark{"\xFE\xFF"sv, "UTF-16BE"},
};

std::optional<std::string> convert(std::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) {
    return std::nullopt;
  }
  text.resize(text.size() - out_left);
  return text;
}

std::optional<std::string> to_utf8(std::string_view bytes) {
  for (const ByteOrderMark& mark : byte_order_marks) {
    if (bytes.starts_with(mark.bytes)) {
      return convert(bytes.substr(mark.bytes.size()), mark.encoding);
    }
  }
  // Without a mark, UTF-16 shows in the zero byte of its first, ASCII, character.
  if (bytes.size() >= 2 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
    return convert(bytes, bytes[0] == '\0' ? "UTF-16BE" : "UTF-16LE");
  }
  if (auto text = convert(bytes, "UTF-8")) {
    return text;
  }
  return convert(bytes, "WINDOWS-1252");
}

std::string with_plain_spacing(std::string_view text) {
  constexpr std::string_view no_break_space = "\u00A0";
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text.substr(i).starts_with(no_break_space)) {
      plain += ' ';
      ++i;
    } else if (!text.substr(i).starts_with("\r\n")) {
      plain += text[i] == '\r' ? '\n' : text[i];
    }
  }
  return plain;
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& file) {
  if (const FileKind* kind = find_file_kind(bytes)) {
    throw InputError({file}, "this is " + std::string(kind->name) + ", which cannot be read here",
                     kind->remedy);
  }
  const std::optional<std::string> text = to_utf8(bytes);
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError(
        {file}, "this is not a text file, nor any binary format that can be read here",
        "Check that the right file is named here. docs/file-formats.md lists the formats.");
  }
  return with_plain_spacing(*text);
}

}  // namespace spikeloom
