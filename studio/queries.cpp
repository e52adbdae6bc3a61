#include "studio/queries.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <utility>

#include "studio/workspace.hpp"

namespace spikeloom::studio {
namespace {

/// A design on its way to a preview. It lies as deep as a job's, so its paths mean the same.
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

 private:
  std::string path_;
};

}  // namespace

std::string Queries::preview(const Request& request) {
  const std::vector<OutputFile> files = request.files(2);
  const ScratchFolder scratch(++previews_);
  OutputFolder(scratch.path(), {}, true).write(files);
  std::vector<std::string> arguments{"preview", scratch.path() + "/" + files[0].name,
                                     scratch.path() + "/" + files[1].name, "--seed",
                                     request.word("seed")};
  if (request.flag("maps")) {
    return ask("mapping", arguments);
  }
  arguments.emplace_back("--unmapped");
  return ask("preview", arguments);
}

void Queries::check_study(const Request& request) {
  const std::vector<OutputFile> files = request.files(3);
  const ScratchFolder scratch(++previews_);
  OutputFolder(scratch.path(), {}, true).write(placed_in(scratch.path(), files));
  ask("study", {"sweep", scratch.path() + "/" + files[2].name, "--list", "--out", scratch.path()});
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
