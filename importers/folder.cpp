#include "importers/folder.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <filesystem>
#include "base/confinement.hpp"
#include "base/text.hpp"

namespace spikeloom {

namespace {

/// Pads every number with zeros, so that "frame9" sorts before "frame10".
std::string sort_key(const FileName& file) {
  constexpr std::string_view digits = "0123456789";
  std::string key;
  for (std::string_view rest = file.path; !rest.empty();) {
    const std::size_t length = std::min(rest.find_first_not_of(digits), rest.size());
    key +=
        length == 0 ? std::string(1, rest.front()) : fmt::format("{:0>20}", rest.substr(0, length));
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return key + file.path;
}

}  // namespace

std::vector<FileName> list_files(const FileName& folder,
                                 const std::vector<std::string_view>& extensions) {
  check_may_read(folder);
  std::vector<FileName> files;
  std::error_code unreadable;
  for (const auto& entry : std::filesystem::directory_iterator(folder.path, unreadable)) {
    const std::string extension = lower_case(entry.path().extension().string());
    const bool is_hidden = entry.path().filename().string().starts_with('.');
    const bool is_wanted = extensions.empty() ? entry.is_directory(unreadable)
                                              : std::ranges::count(extensions, extension) > 0;
    if (!is_hidden && is_wanted) {
      files.push_back({entry.path(), folder.named_at});
    }
  }
  std::ranges::sort(files, {}, sort_key);
  return files;
}

}  // namespace spikeloom
