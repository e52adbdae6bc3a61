#include "studio/workspace.hpp"

#include <algorithm>
#include <filesystem>

#include "base/confinement.hpp"
#include "base/output_files.hpp"
#include "base/text.hpp"
#include "studio/request.hpp"

namespace spikeloom::studio {
namespace {

namespace fs = std::filesystem;

void require_yaml_name(const std::string& path) {
  const std::string extension = lower_case(fs::path(path).extension().string());
  if ((extension != ".yaml" && extension != ".yml") || path.find('\0') != std::string::npos) {
    throw Refusal(Status::bad_request, quote(path) + " should end in .yaml.");
  }
}

void require_plain_file(const std::string& path) {
  check_may_read({path});
  if (std::error_code unreadable; !fs::is_regular_file(path, unreadable)) {
    throw Refusal(Status::not_found, "There is no file " + quote(path) + ".");
  }
}

}  // namespace

/// Level by level, so that a large folder cannot hide the files beside it.
Value list_workspace() {
  constexpr std::size_t most_entries = 5000;
  std::vector<fs::path> folders{"."};
  std::vector<std::string> files;
  std::error_code unreadable;
  for (std::size_t next = 0; next < folders.size(); ++next) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folders[next], unreadable)) {
      const std::string name = entry.path().filename();
      if (files.size() + folders.size() >= most_entries) {
        break;
      }
      if (name.starts_with('.') || name == runs_folder) {
        continue;
      }
      if (entry.is_regular_file(unreadable)) {
        files.push_back(entry.path().lexically_normal());
      } else if (entry.is_directory(unreadable) && !entry.is_symlink(unreadable)) {
        folders.push_back(entry.path());
      }
    }
  }
  std::ranges::sort(files);
  return files;
}

std::string read_yaml_file(const std::string& path) {
  constexpr std::size_t largest = 400 << 10;
  require_yaml_name(path);
  require_plain_file(path);
  if (fs::file_size(path) > largest) {
    throw Refusal(
        Status::too_large,
        quote(path) + " is too large for the editor. Write 'extends: " + path + "' there instead.");
  }
  return InputFiles().read_text({path}, 2 * largest);
}

void save_yaml_file(const std::string& path, const std::string& text, bool overwrite) {
  require_yaml_name(path);
  check_may_write(path);
  if (!overwrite && fs::exists(path)) {
    throw Refusal(Status::conflict, quote(path) + " exists already.");
  }
  write_output_file(path, text, overwrite);
}

std::string read_plain_file(const std::string& path) {
  require_plain_file(path);
  return InputFiles().read_as_stored({path});
}

}  // namespace spikeloom::studio
