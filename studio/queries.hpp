#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "studio/jobs.hpp"

namespace spikeloom::studio {

/// Commands whose JSON the page waits for. Only the newest of each kind matters, so it stops the
/// one before, and their number is bounded. Any thread may call any function.
class Queries {
 public:
  std::string preview(const Request& request);
  /// Refuses, with its message, if a sweep would not start.
  void check_study(const Request& request);
  std::string raster(JobId id, const Request& request);
  std::string compare(JobId first, JobId second);

  /// Also those that are yet to come.
  void stop_all();

 private:
  std::string ask(const std::string& kind, const std::vector<std::string>& arguments);

  std::mutex mutex_;
  std::map<std::string, std::shared_ptr<ChildProcess>> newest_;
  bool is_stopped_ = false;
  std::atomic<std::uint64_t> scratch_folders_ = 0;
};

}  // namespace spikeloom::studio
