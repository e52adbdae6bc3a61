#pragma once

#include <string_view>

namespace spikeloom {

struct FileKind {
  std::string_view name;    ///< With its article.
  std::string_view remedy;  ///< For a place that takes no such file.
};

/// What a binary file is, by its first bytes, so that a refusal can say so. Null if that is
/// unknown.
const FileKind* find_file_kind(std::string_view bytes);

}  // namespace spikeloom
