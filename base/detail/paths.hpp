#pragma once

#include <filesystem>
#include <system_error>

namespace spikeloom {

/// The path itself if it exists, and otherwise the nearest folder above it that does.
inline std::filesystem::path nearest_existing(const std::filesystem::path& path) {
  std::filesystem::path nearest = std::filesystem::absolute(path);
  std::error_code unreadable;
  while (!std::filesystem::exists(nearest, unreadable) && nearest.has_relative_path()) {
    nearest = nearest.parent_path();
  }
  return nearest;
}

}  // namespace spikeloom
