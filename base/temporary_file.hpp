#pragma once

#include <memory>
#include <string>

namespace spikeloom {

/// A hidden file beside its target. It is removed unless it is published as that.
class TemporaryFile {
 public:
  explicit TemporaryFile(std::string target);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile(TemporaryFile&&) = default;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  TemporaryFile& operator=(TemporaryFile&&) = delete;
  ~TemporaryFile();

  const std::string& path() const { return *path_; }
  void write(const std::string& content) const;
  void publish() const;
  /// The same, but if the target exists, it changes nothing and returns false.
  bool try_publish_new() const;

 private:
  std::string target_;
  /// Its address stays the same, for the signal handler.
  std::unique_ptr<std::string> path_;
};

/// From now on, SIGINT, SIGTERM and SIGHUP remove all temporary files before they end the process.
void remove_temporary_files_when_interrupted();

}  // namespace spikeloom
