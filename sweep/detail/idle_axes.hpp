#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "sweep/study.hpp"

namespace spikeloom::sweep {

/// Finds the axes that have no effect, from what the points' own runs have warned of.
class IdleAxes {
 public:
  /// `study` must outlive it.
  explicit IdleAxes(const Study& study) : keys_(study.axes), axes_(keys_.size()) {}

  /// For a point that has run. It has one warning on each line.
  void note(const Point& point, std::string_view warnings);
  std::vector<std::string> warnings() const;

 private:
  struct Evidence {
    bool was_idle = false;
    std::set<std::string> values_without_warning;
  };

  const std::vector<std::string>& keys_;
  std::vector<Evidence> axes_;
};

}  // namespace spikeloom::sweep
