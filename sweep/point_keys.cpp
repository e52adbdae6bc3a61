#include "sweep/point_keys.hpp"

#include <fmt/core.h>

#include "arch/costs/detail/repricing.hpp"
#include "arch/load.hpp"
#include "base/settings/yaml_reader.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "report/json.hpp"
#include "sweep/first_release.hpp"

namespace spikeloom::sweep {
namespace {

/// Its settings, and the content of its files.
std::string fingerprint(const auto& loaded, const Value& settings) {
  return sha256(loaded.name + to_json(settings) + join(hashes_of_data(loaded.input_hashes), ""));
}

std::string key_of(const Options& options, std::string_view release, const std::string& chip,
                   const std::string& workload) {
  return sha256(fmt::format("{} {} {} {} {} {}", release, chip, workload, name_of(options.timing),
                            options.mapper, options.seed))
      .substr(0, 20);
}

}  // namespace

PointKeys::PointKeys(const Grid& grid) : grid_(grid) {
  if (const std::string& file = grid.options.mapping_file; !file.empty()) {
    mapping_hash_ = sha256(InputFiles().read_text({file, grid.where}, largest_yaml));
  }
}

Point PointKeys::point_at(const Place& place) {
  Point point = grid_.point_at(place);
  if (!grid_.maps_once) {
    add_keys(point, mapping_hash_);
    return point;
  }
  const Place first = grid_.first_with_same_network(place);
  std::shared_ptr<const Point>& mapped = mapped_points_[first];
  if (!mapped) {
    Point own = grid_.point_at(first);
    add_keys(own, "");
    mapped = std::make_shared<Point>(std::move(own));
  }
  point.mapped_as = mapped;
  add_keys(point, mapped->key);
  return point;
}

void PointKeys::add_keys(Point& point, const std::string& mapping) {
  auto known = workloads_.find(point.workload_id());
  if (known == workloads_.end()) {
    const Workload loaded = load_workload(point.workload, point.assignments);
    const KnownWorkload found{fingerprint(loaded, loaded.settings), loaded.revision};
    known = workloads_.emplace(point.workload_id(), found).first;
  }
  const auto& [workload, revision] = known->second;
  const Chip chip = load_chip(point.chip, point.assignments);
  point.key = key_of(point.options, version(), fingerprint(chip, chip.settings) + mapping,
                     workload + std::string(revision, '+'));
  if (!mapping.empty()) {
    point.simulation_key =
        key_of(point.options, version(), hash_without_prices(chip) + mapping, workload);
  }
  if (const std::optional<Value> settings = settings_in_first_release(chip);
      settings && mapping.empty()) {
    point.first_release_key =
        key_of(point.options, first_release, fingerprint(chip, *settings), workload);
  }
}

}  // namespace spikeloom::sweep
