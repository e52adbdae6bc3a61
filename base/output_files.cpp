#include "base/output_files.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>

#include "base/confinement.hpp"
#include "base/detail/paths.hpp"
#include "base/error.hpp"
#include "base/temporary_file.hpp"

namespace spikeloom {
namespace {

namespace fs = std::filesystem;

/// Two runs publish their common files in the same order, so the second fails at the first of them.
void publish_new(const std::vector<TemporaryFile>& temporaries,
                 const std::vector<OutputFile>& files, const fs::path& folder) {
  for (std::size_t next = 0; next < files.size(); ++next) {
    if (temporaries[next].try_publish_new()) {
      continue;
    }
    for (std::size_t published = 0; published < next; ++published) {
      fs::remove(folder / files[published].name);
    }
    throw InputError({(folder / files[next].name).string()},
                     "another run has written this file meanwhile",
                     "Name another place for the results, or add --force to replace it.");
  }
}

}  // namespace

OutputFolder::OutputFolder(std::string path, const std::vector<std::string>& names, bool overwrite)
    : path_(std::move(path)), overwrite_(overwrite) {
  check_may_write(path_);
  const fs::path existing = nearest_existing(path_);
  if (!fs::is_directory(existing) || access(existing.c_str(), W_OK) != 0) {
    throw InputError({path_}, fmt::format("'{}' is not a writable folder", existing.string()),
                     "Name another place for the results.");
  }
  for (const std::string& name : names) {
    const fs::path file = fs::path(path_) / name;
    if (!overwrite && fs::exists(file)) {
      throw InputError({file.string()}, "this file exists already",
                       "Name another place for the results, or add --force to replace it.");
    }
  }
}

void OutputFolder::write(const std::vector<OutputFile>& files) const {
  fs::create_directories(path_);
  std::vector<TemporaryFile> temporaries;
  temporaries.reserve(files.size());
  for (const OutputFile& file : files) {
    temporaries.emplace_back(fs::path(path_) / file.name).write(file.content);
  }
  if (!overwrite_) {
    publish_new(temporaries, files, path_);
    return;
  }
  if (files.size() > 1) {
    fs::remove(fs::path(path_) / files.back().name);
  }
  for (const TemporaryFile& temporary : temporaries) {
    temporary.publish();
  }
}

void write_output_file(const std::string& path, std::string content, bool overwrite) {
  check_output_file(path, overwrite).write({{fs::path(path).filename(), std::move(content)}});
}

OutputFolder check_output_file(const std::string& path, bool overwrite) {
  if (fs::is_directory(path) || !fs::path(path).has_filename()) {
    throw InputError({path}, "this is a folder", "Name a file.");
  }
  const std::string name = fs::path(path).filename();
  const fs::path folder = fs::path(path).parent_path();
  return {folder.empty() ? "." : folder, {name}, overwrite};
}

}  // namespace spikeloom
