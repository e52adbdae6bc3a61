#include "sweep/store.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>
#include <filesystem>
#include <fstream>
#include <sstream>
#include "base/input_files.hpp"
#include "base/log.hpp"
#include "base/output_files.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "report/json.hpp"

namespace spikeloom::sweep {

namespace {

namespace fs = std::filesystem;

std::string text_at(const Value& value, std::string_view key) {
  const Value* found = value.find(key);
  const auto* text = found == nullptr ? nullptr : std::get_if<std::string>(&found->content());
  return text == nullptr ? "" : *text;
}

std::string read_whole(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

/// The build that has begun a folder. A point's key covers the version, but not a model that was
/// changed and compiled again, as a user's own kind of core is.
Value first_build(const std::optional<Value>& marker, const fs::path& folder) {
  const std::string own = sha256(read_whole("/proc/self/exe"));
  const bool has_kept_points =
      marker && text_at(*marker, "build.version") == version() && !fs::is_empty(folder / "points");
  const std::string first = has_kept_points ? text_at(*marker, "build.sha256") : own;
  if (first != own) {
    log::warning(fmt::format(
        "{} was begun by another build of this program, and its finished points are kept. If a "
        "model has changed since, name a new folder.",
        folder.string()));
  }
  return Value::Map{{"version", std::string(version())}, {"sha256", first}};
}

void remove_temporaries(const fs::path& folder) {
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().extension() == ".partial" &&
        entry.path().filename().string().starts_with('.')) {
      fs::remove(entry);
    }
  }
}

}  // namespace

Store::~Store() {
  if (lock_ >= 0) {
    close(lock_);
  }
}

void Store::claim(const Study& study, bool overwrite) {
  const std::optional<Value> marker = read("sweep.json");
  const OutputFolder checked(folder_, {"results.csv", "pareto.csv", "report.html", "sweep.json"},
                             overwrite || marker);
  const bool is_readable = marker && has_format_version(*marker, sweep_format_version);
  if (marker && !overwrite && (!is_readable || text_at(*marker, "study") != study.name)) {
    throw InputError({folder_},
                     is_readable ? "this folder holds the study " + quote(text_at(*marker, "study"))
                                 : "this sweep is of a later Spikeloom",
                     "Name another folder, or add --force to replace its tables.");
  }
  fs::create_directories(fs::path(folder_) / "points");
  lock_ = open(folder_.c_str(), O_RDONLY | O_CLOEXEC);
  // The points of a sweep that was just killed may hold the lock for a moment more.
  for (int tries = 0; flock(lock_, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; ++tries) {
    if (tries == 20) {
      throw InputError({folder_}, "another sweep is running in this folder",
                       "Wait for it, or name another folder.");
    }
    usleep(50'000);
  }
  remove_temporaries(folder_);
  remove_temporaries(fs::path(folder_) / "points");
  const Value claimed = Value::Map{{"format_version", sweep_format_version},
                                   {"study", study.name},
                                   {"build", first_build(marker, folder_)}};
  checked.write({{"sweep.json", to_json(claimed)}});
}

std::optional<Value> Store::read(const std::string& name) const {
  return from_json(read_whole(fs::path(folder_) / name));
}

Outcome Store::outcome(const Point& point) const {
  if (std::optional<Value> summary = read(summary_file(point));
      summary && summary->find("spike_digest") != nullptr) {
    return {"ok", "", std::move(*summary)};
  }
  const std::optional<Value> failure = read(failure_file(point));
  return failure ? Outcome{text_at(*failure, "status"), text_at(*failure, "error")} : Outcome{};
}

void Store::forget_failure(const Point& point) const {
  fs::remove(fs::path(folder_) / failure_file(point));
}

void Store::record_summary(const Point& point, const Value& summary) const {
  write_output_file(fs::path(folder_) / summary_file(point), to_json(summary), true);
}

void Store::record_failure(const Point& point, const std::string& status,
                           const std::string& error) const {
  write_output_file(fs::path(folder_) / failure_file(point),
                    to_json(Value::Map{{"status", status}, {"error", error}}), true);
}

}  // namespace spikeloom::sweep
