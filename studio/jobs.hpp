#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <thread>

#include "studio/child_process.hpp"
#include "studio/request.hpp"

namespace spikeloom::studio {

using JobId = std::int64_t;

inline constexpr int job_format_version = 1;

std::string folder_of(JobId id);
/// The arguments by which `run` and `raster` are told a job's design, timing and seed.
std::vector<std::string> design_arguments(JobId id, const Request& request);

/// The runs, sweeps and searches. Each has a folder with its YAML, its results and a record in
/// job.json, so they outlast the studio. Any thread may call any function.
class Jobs {
 public:
  static constexpr std::size_t most_at_once = 4;

  Jobs() = default;
  Jobs(const Jobs&) = delete;
  Jobs& operator=(const Jobs&) = delete;
  /// Stops those that are running.
  ~Jobs();

  /// Returns its record.
  Value start(const Request& request);
  void cancel(JobId id);
  /// The records, with the newest first.
  Value list() const;
  /// JSON with its record, and its first and last line of output unless they are among those
  /// `seen`.
  std::string follow(JobId id, std::int64_t seen) const;

 private:
  struct Running {
    Value record;
    ChildProcess process{};
    std::string first_line{};
    std::string last_line{};
    std::int64_t lines = 0;
    bool has_ended = false;
    std::jthread thread{};
  };

  void run_to_end(JobId id, Running& job, const std::vector<std::string>& arguments);
  Value record_of(JobId id) const;

  mutable std::mutex mutex_;
  std::map<JobId, std::unique_ptr<Running>> running_;
};

}  // namespace spikeloom::studio
