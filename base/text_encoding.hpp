#pragma once

#include <string>
#include <string_view>

namespace spikeloom {

/// A text file's bytes as UTF-8 with "\n" line ends and no byte-order mark. Reads UTF-8, UTF-16 and
/// UTF-32, and takes anything else as Windows-1252. Throws InputError for binary data.
std::string decode_text(std::string_view bytes, const std::string& file);

}  // namespace spikeloom
