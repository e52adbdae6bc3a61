#include "base/installation.hpp"

#include <filesystem>
#include <utility>

namespace spikeloom {
namespace {

std::string& package_prefix() {
  static std::string prefix;
  return prefix;
}

}  // namespace

std::string installation_prefix() {
  namespace fs = std::filesystem;
  const fs::path own = fs::read_symlink("/proc/self/exe").parent_path().parent_path();
  std::error_code unreadable;
  const bool has_own = fs::exists(own / "share/spikeloom/configs", unreadable);
  return has_own || package_prefix().empty() ? own.string() : package_prefix();
}

std::string shipped_configs() {
  return installation_prefix() + "/share/spikeloom/configs";
}

void set_package_prefix(std::string prefix) {
  package_prefix() = std::move(prefix);
}

}  // namespace spikeloom
