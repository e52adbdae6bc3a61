#pragma once

#include <map>
#include <memory>
#include <string>

#include "sweep/grid.hpp"

namespace spikeloom::sweep {

/// Gives points their keys. That loads each chip and workload, and so validates them.
class PointKeys {
 public:
  /// The grid must outlive it. Throws InputError if its mapping file cannot be read.
  explicit PointKeys(const Grid& grid);

  /// Throws InputError if the point's chip or workload is wrong.
  Point point_at(const Place& place);

 private:
  struct KnownWorkload {
    std::string fingerprint;
    int revision = 0;
  };

  void add_keys(Point& point, const std::string& mapping);

  const Grid& grid_;
  std::string mapping_hash_;
  std::map<std::string, KnownWorkload> workloads_;
  std::map<Place, std::shared_ptr<const Point>> mapped_points_;
};

}  // namespace spikeloom::sweep
