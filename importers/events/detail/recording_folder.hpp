#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "base/input_files.hpp"

namespace spikeloom::events {

struct ListedFile {
  FileName file;
  std::optional<std::int64_t> label;
};

/// A folder's own files, or else those of its subfolders 0, 1, 2 and so on, in turns.
std::vector<ListedFile> list_recordings(const FileName& folder);

/// Whether a path ends in one of these lower-case extensions, with or without ".gz" after it.
bool has_extension(const std::string& path, const std::vector<std::string_view>& extensions);

}  // namespace spikeloom::events
