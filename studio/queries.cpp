#include "studio/queries.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <utility>

#include "studio/workspace.hpp"

namespace spikeloom::studio {
namespace {

/// Holds the files of one query. It lies as deep as a job's folder, so their paths mean the same.
class ScratchFolder {
 public:
  explicit ScratchFolder(std::uint64_t number)
      : path_(fmt::format("{}/.preview-{}-{}", runs_folder, getpid(), number)) {}
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code is_gone;
    std::filesystem::remove_all(path_, is_gone);
  }

  const std::string& path() const { return path_; }

  /// Returns their paths.
  std::vector<std::string> write(const std::vector<OutputFile>& files) const {
    OutputFolder(path_, {}, true).write(placed_in(path_, files));
    std::vector<std::string> paths;
    paths.reserve(files.size());
    for (const OutputFile& file : files) {
      paths.push_back(path_ + "/" + file.name);
    }
    return paths;
  }

 private:
  std::string path_;
};

}  // namespace

std::string Queries::preview(const Request& request) {
  const ScratchFolder scratch(++scratch_folders_);
  const std::vector<std::string> paths = scratch.write(request.files(2));
  std::vector<std::string> arguments{"preview", paths[0], paths[1], "--seed", request.word("seed")};
  if (request.flag("maps")) {
    return ask("mapping", arguments);
  }
  arguments.emplace_back("--unmapped");
  return ask("preview", arguments);
}

void Queries::check_study(const Request& request) {
  const ScratchFolder scratch(++scratch_folders_);
  const std::string study = scratch.write(request.files(3)).back();
  ask("study", {"sweep", study, "--list", "--out", scratch.path()});
}

std::string Queries::raster(JobId id, const Request& request) {
  std::vector<std::string> arguments = design_arguments(id, request);
  arguments.insert(arguments.begin(), "raster");
  for (const char* option : {"steps", "layer", "neurons"}) {
    if (request.has(option)) {
      arguments.insert(arguments.end(), {std::string("--") + option, request.word(option)});
    }
  }
  return ask("raster", arguments);
}

std::string Queries::compare(JobId first, JobId second) {
  return ask("compare", {"compare", folder_of(first), folder_of(second), "--json"});
}

void Queries::stop_all() {
  const std::lock_guard lock(mutex_);
  is_stopped_ = true;
  for (const auto& [kind, process] : newest_) {
    process->stop();
  }
}

std::string Queries::ask(const std::string& kind, const std::vector<std::string>& arguments) {
  constexpr unsigned most_seconds = 300;
  const auto process = std::make_shared<ChildProcess>();
  {
    const std::lock_guard lock(mutex_);
    if (const std::shared_ptr<ChildProcess> older = std::exchange(newest_[kind], process)) {
      older->stop();
    }
    if (is_stopped_) {
      process->stop();
    }
  }
  std::string json;
  const ChildProcess::Ending ending =
      process->run(arguments, [&json](const std::string& line) { json += line; }, most_seconds);
  if (ending.kind == ChildProcess::Ending::Kind::stopped) {
    throw Refusal(Status::conflict, "A newer request has taken the place of this one.");
  }
  if (ending.kind == ChildProcess::Ending::Kind::failed) {
    throw Refusal(Status::failed, ending.message);
  }
  return json;
}

}  // namespace spikeloom::studio
