#include "importers/events/detail/recording_folder.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <filesystem>
#include <set>

#include "base/registry.hpp"
#include "importers/events/event_format.hpp"
#include "importers/folder.hpp"

namespace spikeloom::events {
namespace {

std::vector<FileName> list_maybe_gzipped(const FileName& folder,
                                         const std::set<std::string_view>& extensions) {
  const std::vector<std::string_view> unpacked(extensions.begin(), extensions.end());
  std::vector<std::string_view> stored = unpacked;
  stored.emplace_back(".gz");
  std::vector<FileName> files = list_files(folder, stored);
  // Unpacking often leaves the archive beside its content, which is still one recording.
  std::erase_if(files, [&](const FileName& file) {
    std::error_code unreadable;
    const bool is_unpacked_too =
        has_extension(file.path, {".gz"}) &&
        std::filesystem::exists(std::filesystem::path(file.path).replace_extension(), unreadable);
    return is_unpacked_too || !has_extension(file.path, unpacked);
  });
  return files;
}

std::set<std::string_view> binary_extensions() {
  std::set<std::string_view> extensions{".npy", ".npz"};
  for (const auto& [name, entry] : Registry<EventFormat>::entries()) {
    const std::vector<std::string_view> own = entry.make()->extensions();
    extensions.insert(own.begin(), own.end());
  }
  return extensions;
}

std::vector<ListedFile> list_classes(const FileName& folder,
                                     const std::set<std::string_view>& extensions) {
  std::vector<std::pair<std::size_t, ListedFile>> turns;
  for (const FileName& subfolder : list_files(folder, {})) {
    if (const auto label = parse_integer(std::filesystem::path(subfolder.path).filename().string());
        label && *label >= 0) {
      std::size_t turn = 0;
      for (FileName& file : list_maybe_gzipped(subfolder, extensions)) {
        turns.emplace_back(turn++, ListedFile{std::move(file), label});
      }
    }
  }
  std::ranges::stable_sort(turns, {}, &std::pair<std::size_t, ListedFile>::first);
  std::vector<ListedFile> listed(turns.size());
  std::ranges::transform(turns, listed.begin(), &std::pair<std::size_t, ListedFile>::second);
  return listed;
}

}  // namespace

bool has_extension(const std::string& path, const std::vector<std::string_view>& extensions) {
  const std::string name = lower_case(path);
  return std::ranges::any_of(extensions, [&](std::string_view extension) {
    return name.ends_with(extension) || name.ends_with(std::string(extension) + ".gz");
  });
}

std::vector<ListedFile> list_recordings(const FileName& folder) {
  const std::set<std::string_view> binary = binary_extensions();
  std::set<std::string_view> all = binary;
  all.insert(".csv");
  std::vector<ListedFile> listed = list_classes(folder, all);
  if (!listed.empty()) {
    return listed;
  }
  // A table beside other recordings holds their labels.
  std::vector<FileName> own = list_maybe_gzipped(folder, binary);
  for (FileName& file : own.empty() ? list_maybe_gzipped(folder, {".csv"}) : std::move(own)) {
    listed.push_back({std::move(file)});
  }
  if (listed.empty()) {
    throw InputError(folder.named_at,
                     fmt::format("the folder '{}' has no file that ends in any of {}", folder.path,
                                 join({all.begin(), all.end()}, ", ")),
                     "Name the folder that holds the recordings. Subfolders count only if they are "
                     "called by their classes' numbers, as 0, 1, 2 and so on.");
  }
  return listed;
}

}  // namespace spikeloom::events
