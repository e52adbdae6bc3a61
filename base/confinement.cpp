#include "base/confinement.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <set>

#include "base/installation.hpp"
#include "base/text.hpp"

namespace spikeloom {
namespace {

namespace fs = std::filesystem;

struct Confinement {
  fs::path folder;
  fs::path shipped;
  std::set<fs::path> shipped_data{};
};

std::optional<Confinement> confinement;

/// Empty if that cannot be told. A `..` after a missing folder can uncover a link, so it repeats.
fs::path destination_of(const std::string& path) {
  std::error_code unresolved;
  fs::path resolved = fs::absolute(path.empty() ? "." : path, unresolved);
  for (fs::path before; !unresolved && resolved != before;) {
    before = resolved;
    resolved = fs::weakly_canonical(before, unresolved);
  }
  return unresolved ? fs::path() : resolved;
}

bool lies_under(const fs::path& path, const fs::path& folder) {
  return std::ranges::mismatch(folder, path).in1 == folder.end();
}

[[noreturn]] void refuse_outside(const FileName& file, const fs::path& folder) {
  throw InputError(
      file.named_at, fmt::format("'{}' is outside the folder '{}'", file.path, folder.string()),
      "Copy it into that folder, or start Spikeloom in one that holds all of your files.");
}

}  // namespace

void confine_files_to(const std::string& folder) {
  if (std::error_code unreadable; !fs::is_directory(folder, unreadable)) {
    throw InputError({"--within"}, quote(folder) + " is no folder", "Name one that exists.");
  }
  confinement = Confinement{fs::canonical(folder), fs::weakly_canonical(shipped_configs())};
}

void check_may_read(const FileName& file) {
  if (!confinement) {
    return;
  }
  auto& [folder, shipped, shipped_data] = *confinement;
  const fs::path path = destination_of(file.path);
  if (lies_under(path, folder) || lies_under(path, shipped) || shipped_data.contains(path)) {
    return;
  }
  const std::string& naming_file = file.named_at.file;
  if (!naming_file.starts_with('/') || !lies_under(destination_of(naming_file), shipped)) {
    refuse_outside(file, folder);
  }
  shipped_data.insert(path);
}

void check_may_write(const std::string& path) {
  if (!confinement) {
    return;
  }
  const fs::path destination = destination_of(path);
  if (!lies_under(destination, confinement->folder)) {
    refuse_outside({path}, confinement->folder);
  }
  // A shipped file may name any data, so a new one there would be a way out.
  if (lies_under(destination, confinement->shipped)) {
    throw InputError({path}, "this is among the shipped files", "Name another place.");
  }
}

}  // namespace spikeloom
