#include "base/temporary_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>
#include <array>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

namespace spikeloom {
namespace {

/// All that a signal handler may read. A file that finds no place here outlasts an interrupt.
std::array<std::atomic<const char*>, 256> open_temporaries;

void replace_open_temporary(const char* old_path, const char* new_path) {
  for (std::atomic<const char*>& place : open_temporaries) {
    if (const char* expected = old_path; place.compare_exchange_strong(expected, new_path)) {
      return;
    }
  }
}

void remove_temporaries_and_end(int signal) {
  for (const std::atomic<const char*>& place : open_temporaries) {
    if (const char* path = place.load()) {
      unlink(path);
    }
  }
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

std::string hidden_path_beside(const std::filesystem::path& target) {
  static std::atomic<int> temporaries = 0;
  return target.parent_path() /
         fmt::format(".{}.{}.{}.partial", target.filename().string(), getpid(), ++temporaries);
}

}  // namespace

TemporaryFile::TemporaryFile(std::string target)
    : target_(std::move(target)),
      path_(std::make_unique<std::string>(hidden_path_beside(target_))) {
  replace_open_temporary(nullptr, path_->c_str());
}

TemporaryFile::~TemporaryFile() {
  if (path_) {
    unlink(path_->c_str());
    replace_open_temporary(path_->c_str(), nullptr);
  }
}

void TemporaryFile::write(const std::string& content) const {
  std::FILE* stream = std::fopen(path_->c_str(), "wb");
  bool written = stream != nullptr;
  if (written) {
    written = std::fwrite(content.data(), 1, content.size(), stream) == content.size();
    written = std::fclose(stream) == 0 && written;
  }
  if (!written) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + target_);
  }
}

void TemporaryFile::publish() const {
  std::filesystem::rename(*path_, target_);
}

bool TemporaryFile::try_publish_new() const {
  if (renameat2(AT_FDCWD, path_->c_str(), AT_FDCWD, target_.c_str(), RENAME_NOREPLACE) == 0) {
    return true;
  }
  // Some file systems cannot test and rename in one step.
  if (std::filesystem::exists(target_)) {
    return false;
  }
  publish();
  return true;
}

void remove_temporary_files_when_interrupted() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // What nohup or a shell has told it to ignore stays ignored.
    if (std::signal(signal, remove_temporaries_and_end) == SIG_IGN) {
      std::signal(signal, SIG_IGN);
    }
  }
}

}  // namespace spikeloom
