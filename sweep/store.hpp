#pragma once

#include <optional>
#include <string>
#include "base/value.hpp"
#include "sweep/study.hpp"

namespace spikeloom::sweep {

inline constexpr int sweep_format_version = 1;

/// What became of a point.
struct Outcome {
  /// "ok", "refused", "failed", "crashed", "timeout", or "missing" if it has not run.
  std::string status = "missing";
  std::string error;
  Value summary;
};

/// A sweep's folder. Each point's outcome is a file, named by its key, that is there whole or not
/// at all. So a sweep can be stopped at any moment, and nothing else has to be kept in step.
class Store {
 public:
  explicit Store(std::string folder) : folder_(std::move(folder)) {}
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store();

  /// Makes the folder this study's, and keeps other sweeps out while the store lives. Throws
  /// InputError if it holds something else, unless `overwrite` allows that.
  void claim(const Study& study, bool overwrite);

  const std::string& folder() const { return folder_; }
  /// Relative to the folder.
  static std::string summary_file(const Point& point) { return "points/" + point.key + ".json"; }
  static std::string failure_file(const Point& point) {
    return "points/" + point.key + ".failure.json";
  }

  Outcome outcome(const Point& point) const;
  void forget_failure(const Point& point) const;
  void record_summary(const Point& point, const Value& summary) const;
  void record_failure(const Point& point, const std::string& status,
                      const std::string& error) const;

 private:
  std::optional<Value> read(const std::string& name) const;

  std::string folder_;
  int lock_ = -1;
};

}  // namespace spikeloom::sweep
