#pragma once

#include <memory>
#include <string>

namespace spikeloom {

/// A hidden file beside its target. It is removed unless it is published as that.
class Draft {
 public:
  explicit Draft(std::string target);
  Draft(const Draft&) = delete;
  Draft(Draft&&) = default;
  Draft& operator=(const Draft&) = delete;
  Draft& operator=(Draft&&) = delete;
  ~Draft();

  const std::string& path() const { return *path_; }
  void write(const std::string& content) const;
  void publish() const;

 private:
  std::string target_;
  /// Its address stays the same, for the signal handler.
  std::unique_ptr<std::string> path_;
};

/// From now on, SIGINT, SIGTERM and SIGHUP remove all drafts before they end the process.
void remove_drafts_when_interrupted();

}  // namespace spikeloom
